; A product of positive cells is positive.
(declare-const n Int)
(declare-const a (Array Int Int))
(define-fun-rec times ((c Int)) Int (ite (<= c 0) 1 (* (select a (- c 1)) (times (- c 1)))))
(assert (forall ((v Int)) (> (select a v) 0)))
(assert (not (> (times n) 0)))
(check-sat)
