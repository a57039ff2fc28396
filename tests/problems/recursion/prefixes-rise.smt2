; Prefix sums of non-negative cells rise.
(define-fun-rec upto ((z (Array Int Int)) (c Int)) Int (ite (<= c 0) 0 (+ (upto z (- c 1)) (select z (- c 1)))))
(declare-const a (Array Int Int))
(assert (forall ((v Int)) (>= (select a v) 0)))
(assert (not (forall ((v Int) (w Int)) (=> (<= v w) (<= (upto a v) (upto a w))))))
(check-sat)
