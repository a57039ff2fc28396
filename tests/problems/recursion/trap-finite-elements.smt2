; Sets over a finite sort do have a largest size.
(declare-const n Int)
(assert (forall ((Z (Set Bool))) (<= (set.card Z) n)))
(assert (= n 2))
(check-sat)
