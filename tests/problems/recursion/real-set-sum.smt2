; A subset of non-negative reals weighs no more.
(declare-const A (Set Int))
(declare-const B (Set Int))
(declare-const r (Array Int Real))
(assert (set.subset A B))
(assert (forall ((v Int)) (>= (select r v) 0.0)))
(assert (not (<= (set.sum r A) (set.sum r B))))
(check-sat)
