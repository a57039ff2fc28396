; A recursive minimum is a cell.
(declare-const n Int)
(declare-const a (Array Int Int))
(define-fun-rec least ((c Int)) Int (ite (<= c 1) (select a 0) (ite (< (select a (- c 1)) (least (- c 1))) (select a (- c 1)) (least (- c 1)))))
(assert (> n 0))
(assert (not (exists ((v Int)) (and (<= 0 v) (< v n) (= (select a v) (least n))))))
(check-sat)
