; With steps that commute, two replicas that get two batches in either order agree.
(declare-sort State 0) (declare-sort Update 0)
(declare-fun step (Update State) State)
(assert (forall ((s State) (x Update) (y Update)) (= (step x (step y s)) (step y (step x s)))))
(declare-const start State) (declare-const a (Bag Update)) (declare-const b (Bag Update))
(assert (distinct (bag.fold step (bag.fold step start a) b) (bag.fold step (bag.fold step start b) a)))
(check-sat)
