; A set defined by an exists over a range without repeats has its size.
(declare-const n Int)
(declare-const a (Array Int Int))
(declare-const A (Set Int))
(assert (forall ((v Int)) (= (set.member v A) (exists ((w Int)) (and (<= 0 w) (< w n) (= (select a w) v))))))
(assert (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w n)) (distinct (select a v) (select a w)))))
(assert (<= 0 n))
(assert (not (= (set.card A) n)))
(check-sat)
