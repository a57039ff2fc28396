; An indexed fold that ignores its index.
(declare-const s (Seq Int))
(assert (not (= (seq.foldli (lambda ((c Int) (acc Int) (v Int)) (+ acc v)) 0 0 s) (seq.sum s))))
(check-sat)
