; A positive recursive sum has a positive cell.
(define-fun-rec upto ((z (Array Int Int)) (c Int)) Int (ite (<= c 0) 0 (+ (upto z (- c 1)) (select z (- c 1)))))
(declare-const n Int)
(declare-const a (Array Int Int))
(assert (> (upto a n) 0))
(assert (not (exists ((v Int)) (and (<= 0 v) (< v n) (> (select a v) 0)))))
(check-sat)
