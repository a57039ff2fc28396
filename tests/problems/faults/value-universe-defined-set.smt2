(declare-const s (Set Int))
(assert (= s (set.singleton 1)))
(check-sat)
(get-value ((set.subset s (as set.universe (Set Int)))))
