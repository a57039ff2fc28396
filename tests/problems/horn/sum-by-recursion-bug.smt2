; A procedure adds a cell to the sum of the rest,
; but it adds the cell past the end.
(set-logic HORN)
(declare-fun Sum ((Array Int Int) Int Int Int) Bool)
(assert (forall ((lo Int) (hi Int) (a (Array Int Int)))
  (=> (>= lo hi) (Sum a lo hi 0))))
(assert (forall ((a (Array Int Int)) (lo Int) (hi Int) (r Int))
  (=> (and (Sum a (+ lo 1) hi r) (< lo hi))
      (Sum a lo hi (+ r (select a hi))))))
(assert (forall ((a (Array Int Int)) (n Int) (r Int))
  (=> (and (Sum a 0 n r) (distinct r (array.sum a 0 n)))
      false)))
(check-sat)
