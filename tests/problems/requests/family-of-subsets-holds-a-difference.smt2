; The family of the subsets of a set is not empty, and holds the empty set and each difference.
(declare-sort Item 0)
(declare-const all (Set Item)) (declare-const family (Set (Set Item))) (declare-const a (Set Item))
(assert (forall ((q (Set Item))) (= (set.member q family) (set.subset q all))))
(assert (not (and (> (set.card family) 0) (set.member (as set.empty (Set Item)) family) (exists ((q (Set Item))) (and (set.member q family) (= q (set.minus all a)))))))
(check-sat)
