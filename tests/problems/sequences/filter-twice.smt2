; Filtering twice is filtering once.
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const s (Seq Int))
(assert (not (= (seq.filter positive (seq.filter positive s)) (seq.filter positive s))))
(check-sat)
