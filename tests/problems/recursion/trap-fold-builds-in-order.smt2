; A fold that builds a sequence depends on the order of the cells.
(declare-const s (Seq Int))
(assert (distinct s (seq.foldl (lambda ((r (Seq Int)) (v Int)) (seq.++ (seq.unit v) r)) (as seq.empty (Seq Int)) s)))
(check-sat)
