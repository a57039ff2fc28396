; Arrays without a differing cell have one sum,
; but one difference is tolerated.
(set-logic HORN)
(declare-fun L ((Array Int Int) (Array Int Int) Int Int Int Int) Bool)
(assert (forall ((n Int) (a (Array Int Int)) (b (Array Int Int)))
  (=> (>= n 0) (L a b n 0 0 0))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (n Int) (i Int) (e Int) (d Int))
  (=> (and (L a b n i e d) (< i n))
      (L a b n (+ i 1) (ite (= (select a i) (select b i)) (+ e 1) e) (ite (= (select a i) (select b i)) d (+ d 1))))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (n Int) (i Int) (e Int) (d Int))
  (=> (and (L a b n i e d) (>= i n) (<= d 1) (distinct (array.sum a 0 n) (array.sum b 0 n)))
      false)))
(check-sat)
