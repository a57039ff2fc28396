; Triples of eleven things that cover each pair of the first nine once.
(declare-const blocks (Set (Set Int)))
(assert (set.all (lambda ((b (Set Int))) (and (set.subset b (set.range 1 11)) (= (set.card b) 3))) blocks))
(assert (forall ((x Int) (y Int)) (=> (and (<= 1 x) (< x y) (<= y 9))
  (= 1 (set.card (set.filter (lambda ((b (Set Int))) (and (set.member x b) (set.member y b))) blocks))))))
(check-sat)
