; A recurrence on all the naturals has a model.
(declare-const a (Array Int Int))
(declare-fun run (Int) Int)
(assert (= (run 0) 0))
(assert (forall ((v Int)) (=> (>= v 0) (= (run (+ v 1)) (+ (run v) (select a v))))))
(assert (= (run 4) 11))
(assert (> (run 2) 20))
(check-sat)
