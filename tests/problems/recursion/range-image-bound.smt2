; A set within an image of a range is no larger.
(declare-const n Int)
(declare-const A (Set Int))
(assert (forall ((v Int)) (=> (set.member v A) (exists ((w Int)) (and (<= 0 w) (< w n) (= v (* 2 w)))))))
(assert (<= 0 n))
(assert (not (<= (set.card A) n)))
(check-sat)
