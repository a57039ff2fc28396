; A filter with a given result.
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const s (Seq Int))
(assert (= (seq.filter positive s) (seq.++ (seq.unit 4) (seq.unit 2))))
(assert (= (seq.sum s) 0))
(check-sat)
