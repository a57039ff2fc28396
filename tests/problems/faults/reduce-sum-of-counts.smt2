(declare-const b (Bag Int))
(assert (array.has_sum (lambda ((i Int)) (bag.count i b)) 1))
(assert (= (bag.count 0 b) 2))
(check-sat)
