; Cells of at most x sum to at most n times x.
(define-fun-rec upto ((z (Array Int Int)) (c Int)) Int (ite (<= c 0) 0 (+ (upto z (- c 1)) (select z (- c 1)))))
(declare-const n Int)
(declare-const x Int)
(declare-const a (Array Int Int))
(assert (<= 0 n))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (<= (select a v) x))))
(assert (not (<= (upto a n) (* n x))))
(check-sat)
