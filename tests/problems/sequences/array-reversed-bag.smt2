; A reversal, given by an axiom, is a permutation.
(declare-const n Int)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v n)) (= (select b v) (select a (- n 1 v))))))
(assert (not (= (array.bagof a 0 n) (array.bagof b 0 n))))
(check-sat)
