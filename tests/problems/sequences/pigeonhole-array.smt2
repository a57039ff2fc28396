; n + 1 different cells do not fit below n.
(declare-const n Int)
(declare-const a (Array Int Int))
(assert (and (<= 0 n) (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (<= w n)) (distinct (select a v) (select a w))))))
(assert (not (exists ((v Int)) (and (<= 0 v n) (not (and (<= 0 (select a v)) (< (select a v) n)))))))
(check-sat)
