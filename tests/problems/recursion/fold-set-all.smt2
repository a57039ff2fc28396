; A fold with conjunction over a set.
(declare-const A (Set Int))
(assert (set.fold (lambda ((v Int) (acc Bool)) (and acc (> v 0))) true A))
(assert (not (not (set.member 0 A))))
(check-sat)
