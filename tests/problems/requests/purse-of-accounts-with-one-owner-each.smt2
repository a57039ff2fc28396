; Four accounts with different owners can hold more than three times the cap.
(declare-datatype Account ((account (owner Int) (balance Int))))
(declare-const book (Set Account))
(assert (set.all (lambda ((a Account)) (<= 0 (balance a) 1000000000000000000000)) book))
(assert (forall ((a Account) (b Account)) (=> (and (set.member a book) (set.member b book) (distinct a b)) (distinct (owner a) (owner b)))))
(assert (> (set.sum (lambda ((a Account)) (balance a)) book) 3000000000000000000000))
(check-sat)
