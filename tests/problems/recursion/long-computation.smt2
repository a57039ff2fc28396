; A call on a literal is computed.
(define-fun-rec power ((c Int)) Int (ite (<= c 0) 1 (mod (* 3 (power (- c 1))) 1000003)))
(assert (not (= (power 3000) 303970)))
(check-sat)
