; So are calls in arguments and in tests.
(define-fun-rec ack ((c Int) (d Int)) Int (ite (<= c 0) (+ d 1) (ite (<= d 0) (ack (- c 1) 1) (ack (- c 1) (ack c (- d 1))))))
(define-fun-rec odd ((c Int)) Bool (ite (<= c 0) false (ite (odd (- c 1)) false true)))
(assert (not (and (= (ack 3 3) 61) (odd (ack 2 3)))))
(check-sat)
