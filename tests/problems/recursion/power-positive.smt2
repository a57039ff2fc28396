; A power of two is positive, by induction.
(define-fun-rec power ((c Int)) Int (ite (<= c 0) 1 (* 2 (power (- c 1)))))
(assert (not (forall ((v Int)) (> (power v) 0))))
(check-sat)
