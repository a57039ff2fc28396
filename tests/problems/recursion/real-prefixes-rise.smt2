; Every prefix of non-negative reals has a non-negative sum.
(declare-const r (Array Int Real))
(assert (forall ((v Int)) (>= (select r v) 0.0)))
(assert (not (forall ((v Int)) (>= (array.sum r 0 v) 0.0))))
(check-sat)
