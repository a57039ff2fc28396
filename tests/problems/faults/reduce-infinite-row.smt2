(declare-const m (Array Int (Set Int)))
(assert (forall ((i Int) (x Int)) (set.member x (select m i))))
(check-sat)
