; A sum over a bag is additive.
(declare-const x Int)
(declare-const a (Array Int Int))
(declare-const M (Bag Int))
(assert (not (= (bag.sum a (bag.union_disjoint M (bag x 3))) (+ (bag.sum a M) (* 3 (select a x))))))
(check-sat)
