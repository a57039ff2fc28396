; A recursive sum of a billion cells.
(define-fun-rec upto ((z (Array Int Int)) (c Int)) Int (ite (<= c 0) 0 (+ (upto z (- c 1)) (select z (- c 1)))))
(declare-const n Int)
(declare-const a (Array Int Int))
(assert (= n 1000000000))
(assert (forall ((v Int)) (<= 0 (select a v) 3)))
(assert (= (upto a n) 2000000001))
(check-sat)
