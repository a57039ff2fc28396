; A running minimum is one of the cells.
(declare-const n Int)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(assert (= (select b 0) (select a 0)))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (= (select b (+ v 1)) (ite (<= (select b v) (select a (+ v 1))) (select b v) (select a (+ v 1)))))))
(assert (<= 0 n))
(assert (not (= (select b n) (array.min a 0 (+ n 1)))))
(check-sat)
