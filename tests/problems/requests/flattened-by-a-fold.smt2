; The same for the length, where a fold joins them.
(declare-const chunks (Seq (Seq Int)))
(assert (distinct (seq.len (seq.foldl (lambda ((all (Seq Int)) (c (Seq Int))) (seq.++ all c)) (as seq.empty (Seq Int)) chunks))
                  (seq.foldl (lambda ((n Int) (c (Seq Int))) (+ n (seq.len c))) 0 chunks)))
(check-sat)
