; Some integer lies outside a finite set.
(declare-const x Int)
(declare-const A (Set Int))
(assert (not (exists ((v Int)) (and (> v x) (not (set.member v A))))))
(check-sat)
