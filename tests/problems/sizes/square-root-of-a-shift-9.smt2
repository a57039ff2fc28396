; A permutation that, done twice, is a shift by one.
(declare-const p (Array Int Int))
(assert (forall ((i Int)) (=> (and (<= 0 i) (< i 9))
  (and (<= 0 (select p i)) (< (select p i) 9) (= (select p (select p i)) (mod (+ i 1) 9))))))
(check-sat)
