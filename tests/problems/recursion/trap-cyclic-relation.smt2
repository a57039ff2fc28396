; A finite set can have a predecessor for each member, if they go round.
(declare-const x Int)
(declare-const y Int)
(declare-const A (Set Int))
(declare-fun before (Int Int) Bool)
(assert (= A (set.insert x (set.singleton y))))
(assert (forall ((v Int)) (not (before v v))))
(assert (forall ((v Int)) (=> (set.member v A) (exists ((w Int)) (and (set.member w A) (before w v))))))
(check-sat)
