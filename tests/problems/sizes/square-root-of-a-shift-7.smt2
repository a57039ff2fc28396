; A permutation that, done twice, is a shift by one. There is one on an odd cycle, but not without a step of 4.
(declare-const p (Array Int Int))
(assert (forall ((i Int)) (=> (and (<= 0 i) (< i 7))
  (and (<= 0 (select p i)) (< (select p i) 7) (= (select p (select p i)) (mod (+ i 1) 7))))))
(assert (distinct (select p 0) 4))
(check-sat)
