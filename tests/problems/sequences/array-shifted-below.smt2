; Cells below shifted cells have a smaller sum.
(declare-const k Int)
(declare-const n Int)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (<= (select b v) (select a (+ v k))))))
(assert (not (<= (array.sum b 0 n) (array.sum a k (+ n k)))))
(check-sat)
