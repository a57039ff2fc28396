; Unfolding finds an index.
(declare-const n Int)
(define-fun-rec fib ((c Int)) Int (ite (<= c 1) c (+ (fib (- c 1)) (fib (- c 2)))))
(assert (= (fib n) 6765))
(check-sat)
