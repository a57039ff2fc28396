; An equation says nothing of the cells beyond its range.
(declare-const n Int)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (= (select b v) (select a (+ v 1))))))
(assert (not (= (array.sum b 0 (+ n 1)) (array.sum a 1 (+ n 2)))))
(check-sat)
