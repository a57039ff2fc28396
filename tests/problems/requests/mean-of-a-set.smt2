; Not everyone earns less than the mean.
(declare-sort Person 0)
(declare-const staff (Set Person)) (declare-fun pay (Person) Int)
(assert (not (set.is_empty staff)))
(assert (forall ((p Person)) (=> (set.member p staff) (< (pay p) (/ (set.sum pay staff) (set.card staff))))))
(check-sat)
