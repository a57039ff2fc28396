; No part of a purse makes 41 with its largest coin below 20.
(declare-const paid (Bag Int))
(declare-const purse (Bag Int))
(assert (= purse (bag.union_disjoint (bag 2 4) (bag 5 2) (bag 10 2) (bag 20 3))))
(assert (bag.subbag paid purse))
(assert (= (bag.sum (lambda ((c Int)) c) paid) 41))
(assert (< (bag.max paid) 20))
(check-sat)
