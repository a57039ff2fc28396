; Doubling each cell doubles the sum.
(define-fun double ((v Int)) Int (* 2 v))
(declare-const s (Seq Int))
(assert (not (= (seq.sum (seq.map double s)) (* 2 (seq.sum s)))))
(check-sat)
