; With steps that commute, a new member may be folded in last.
(declare-sort State 0)
(declare-fun step (Int State) State)
(assert (forall ((s State) (x Int) (y Int)) (= (step x (step y s)) (step y (step x s)))))
(declare-const start State) (declare-const seen (Set Int)) (declare-const x Int)
(assert (not (set.member x seen)))
(assert (distinct (set.fold step start (set.insert x seen)) (step x (set.fold step start seen))))
(check-sat)
