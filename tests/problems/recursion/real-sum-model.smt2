; A distribution with no large weight.
(declare-const n Int)
(declare-const r (Array Int Real))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (< 0.0 (select r v) 0.3))))
(assert (= (array.sum r 0 n) 1.0))
(check-sat)
