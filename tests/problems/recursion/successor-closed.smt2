; No finite set has a larger member for each member.
(declare-const x Int)
(declare-const A (Set Int))
(assert (set.member x A))
(assert (forall ((v Int)) (=> (set.member v A) (exists ((w Int)) (and (set.member w A) (> w v))))))
(check-sat)
