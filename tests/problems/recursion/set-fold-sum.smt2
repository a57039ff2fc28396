; A fold with addition over a set is its sum.
(declare-const x Int)
(declare-const a (Array Int Int))
(declare-const A (Set Int))
(assert (not (= (set.fold (lambda ((v Int) (acc Int)) (+ (select a v) acc)) 0 (set.insert x A)) (+ (set.sum a (set.minus A (set.singleton x))) (select a x)))))
(check-sat)
