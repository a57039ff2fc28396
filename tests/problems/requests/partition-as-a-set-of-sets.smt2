; The blocks of a partition, given as a set of sets, have as many members as the whole.
(declare-const whole (Set Int)) (declare-const blocks (Set (Set Int)))
(assert (forall ((b (Set Int))) (=> (set.member b blocks) (set.subset b whole))))
(assert (forall ((x Int)) (=> (set.member x whole) (exists ((b (Set Int))) (and (set.member b blocks) (set.member x b))))))
(assert (forall ((b (Set Int)) (c (Set Int)) (x Int)) (=> (and (set.member b blocks) (set.member c blocks) (set.member x b) (set.member x c)) (= b c))))
(assert (distinct (set.card whole) (set.sum (lambda ((b (Set Int))) (set.card b)) blocks)))
(check-sat)
