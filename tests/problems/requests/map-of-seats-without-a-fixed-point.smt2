; At least three guests can all change seats among themselves, and none swap.
(declare-sort Guest 0)
(declare-const guests (Set Guest)) (declare-const seat (Array Guest Guest))
(assert (>= (set.card guests) 3))
(assert (= guests (set.map (lambda ((g Guest)) (select seat g)) guests)))
(assert (forall ((g Guest)) (=> (set.member g guests) (distinct g (select seat (select seat g))))))
(check-sat)
