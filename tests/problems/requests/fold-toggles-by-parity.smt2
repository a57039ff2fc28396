; A switch that each positive cell flips ends as it began if there is an even number of them.
(declare-const s (Seq Int))
(assert (= (mod (seq.len (seq.filter (lambda ((x Int)) (> x 0)) s)) 2) 0))
(assert (seq.foldl (lambda ((on Bool) (x Int)) (ite (> x 0) (not on) on)) false s))
(check-sat)
