; An injective map of a bag may count an element twice.
(declare-const M (Bag Int))
(declare-fun f (Int) Int)
(assert (forall ((v Int) (w Int)) (=> (and (bag.member v M) (bag.member w M) (= (f v) (f w))) (= v w))))
(assert (not (= (set.card (bag.to_set (bag.map f M))) (bag.card M))))
(check-sat)
