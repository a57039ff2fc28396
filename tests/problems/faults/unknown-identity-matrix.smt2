(declare-const m (Array Int Int Int))
(assert (forall ((i Int) (j Int)) (= (m i j) (ite (= i j) 1 0))))
(check-sat)
