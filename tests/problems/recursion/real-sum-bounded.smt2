; Reals of at most a half sum to at most half their number.
(declare-const n Int)
(declare-const r (Array Int Real))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (<= (select r v) 0.5))))
(assert (<= 0 n))
(assert (not (<= (* 2.0 (array.sum r 0 n)) (to_real n))))
(check-sat)
