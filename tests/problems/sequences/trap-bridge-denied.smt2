; Nor does one that need not hold.
(declare-const n Int)
(declare-const x Int)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(assert (or (> x 0) (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (= (select b v) (select a (+ v 1)))))))
(assert (not (= (array.sum b 0 n) (array.sum a 1 (+ n 1)))))
(check-sat)
