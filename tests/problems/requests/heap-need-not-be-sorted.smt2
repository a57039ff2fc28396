; A heap need not be sorted.
(declare-const pile (Array Int Int)) (declare-const size Int) (declare-const k Int)
(assert (forall ((c Int)) (=> (and (< 0 c) (< c size)) (<= (select pile c) (select pile (div (- c 1) 2))))))
(assert (and (< 1 k) (< k size) (> (select pile k) (select pile 1))))
(check-sat)
