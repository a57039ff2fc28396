; Prefix sums of reals that stay small.
(declare-const n Int)
(declare-const r (Array Int Real))
(assert (= n 3))
(assert (forall ((v Int)) (=> (and (< 0 v) (<= v n)) (< 0.0 (array.sum r 0 v) 1.0))))
(assert (< (select r 1) 0.0))
(check-sat)
