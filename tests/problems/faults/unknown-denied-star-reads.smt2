(declare-const s (Set Int))
(assert (set.member 3 s))
(assert (not (int.star-contains (lambda ((v Int)) (set.member v s)) 6)))
(check-sat)
