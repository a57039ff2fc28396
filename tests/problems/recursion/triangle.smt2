; The integers up to n, by recursion.
(declare-const n Int)
(define-fun-rec tri ((c Int)) Int (ite (<= c 0) 0 (+ c (tri (- c 1)))))
(assert (<= 0 n))
(assert (not (= (* 2 (tri n)) (* n (+ n 1)))))
(check-sat)
