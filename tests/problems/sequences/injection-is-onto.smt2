; An injection of a range into itself reaches every value.
(declare-const n Int)
(declare-const x Int)
(declare-const a (Array Int Int))
(assert (and (<= 0 x) (< x n) (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (and (<= 0 (select a v)) (< (select a v) n)))) (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v n) (<= 0 w) (< w n) (= (select a v) (select a w))) (= v w)))))
(assert (not (exists ((v Int)) (and (<= 0 v) (< v n) (= (select a v) x)))))
(check-sat)
