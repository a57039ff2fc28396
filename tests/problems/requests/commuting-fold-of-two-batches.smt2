; The same for batches that are sequences.
(declare-sort State 0)
(declare-fun step (State Int) State)
(assert (forall ((s State) (x Int) (y Int)) (= (step (step s x) y) (step (step s y) x))))
(declare-const start State) (declare-const a (Seq Int)) (declare-const b (Seq Int))
(assert (distinct (seq.foldl step (seq.foldl step start a) b) (seq.foldl step (seq.foldl step start b) a)))
(check-sat)
