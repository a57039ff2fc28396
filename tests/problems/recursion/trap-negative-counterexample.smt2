; It may be negative.
(define-fun-rec twice ((c Int)) Int (ite (<= c 0) c (* 2 (twice (- c 1)))))
(assert (not (forall ((v Int)) (>= (twice v) 0))))
(check-sat)
