; Smaller reals have a smaller sum.
(declare-const n Int)
(declare-const r (Array Int Real))
(declare-const q (Array Int Real))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (<= (select r v) (select q v)))))
(assert (not (<= (array.sum r 0 n) (array.sum q 0 n))))
(check-sat)
