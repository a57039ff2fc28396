; A rotation, given by one axiom, keeps the sum.
(declare-const k Int)
(declare-const n Int)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(assert (<= 0 k n))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (= (select b v) (select a (ite (< (+ v k) n) (+ v k) (- (+ v k) n)))))))
(assert (not (= (array.sum a 0 n) (array.sum b 0 n))))
(check-sat)
