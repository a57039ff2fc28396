; It need not be the last.
(declare-const n Int)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(assert (= (select b 0) (select a 0)))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (= (select b (+ v 1)) (ite (<= (select b v) (select a (+ v 1))) (select b v) (select a (+ v 1)))))))
(assert (<= 2 n))
(assert (not (= (select b n) (select a n))))
(check-sat)
