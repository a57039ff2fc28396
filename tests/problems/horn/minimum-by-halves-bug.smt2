; A procedure takes the lesser of the minima of two halves,
; but it keeps the greater.
(set-logic HORN)
(declare-fun Least ((Array Int Int) Int Int Int) Bool)
(assert (forall ((hi Int) (lo Int) (a (Array Int Int)))
  (=> (= hi (+ lo 1)) (Least a lo hi (select a lo)))))
(assert (forall ((a (Array Int Int)) (lo Int) (mid Int) (r1 Int) (hi Int) (r2 Int) (r Int))
  (=> (and (Least a lo mid r1) (Least a mid hi r2) (< lo mid hi) (= r (ite (< r1 r2) r2 r1)))
      (Least a lo hi r))))
(assert (forall ((a (Array Int Int)) (n Int) (r Int))
  (=> (and (Least a 0 n r) (distinct r (array.min a 0 n)))
      false)))
(check-sat)
