; Subsets of four things, of which none includes another.
(declare-const family (Set (Set Int)))
(assert (set.all (lambda ((s (Set Int))) (set.subset s (set.insert 2 3 5 (set.singleton 7)))) family))
(assert (forall ((s (Set Int)) (t (Set Int))) (=> (and (set.member s family) (set.member t family) (set.subset s t)) (= s t))))
(assert (= (set.card family) 7))
(check-sat)
