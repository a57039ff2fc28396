; Or if the smaller element need not be a member.
(declare-const x Int)
(declare-const A (Set Int))
(declare-const B (Set Int))
(assert (set.member x A))
(assert (forall ((v Int)) (=> (set.member v A) (exists ((w Int)) (and (set.member w B) (< w v))))))
(check-sat)
