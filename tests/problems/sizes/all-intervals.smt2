; A permutation of twelve notes whose steps all differ.
(declare-const a (Array Int Int))
(assert (= (array.bagof a 0 12) (bag.from_set (set.range 0 11))))
(assert (= (bag.card (bag.setof (array.bagof (lambda ((i Int)) (abs (- (select a (+ i 1)) (select a i)))) 0 11))) 11))
(check-sat)
