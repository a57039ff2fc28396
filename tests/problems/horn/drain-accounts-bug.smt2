; A loop empties the accounts into a vault, which ends with their total,
; but it clears the next account.
(set-logic HORN)
(declare-fun Loop ((Array Int Int) Int Int Int Int) Bool)
(assert (forall ((n Int) (balance (Array Int Int)))
  (=> (>= n 0) (Loop balance n 0 0 (array.sum balance 0 n)))))
(assert (forall ((balance (Array Int Int)) (n Int) (i Int) (vault Int) (total Int))
  (=> (and (Loop balance n i vault total) (< i n))
      (Loop (store balance (+ i 1) 0) n (+ i 1) (+ vault (select balance i)) total))))
(assert (forall ((balance (Array Int Int)) (n Int) (i Int) (vault Int) (total Int))
  (=> (and (Loop balance n i vault total) (>= i n) (distinct vault total))
      false)))
(check-sat)
