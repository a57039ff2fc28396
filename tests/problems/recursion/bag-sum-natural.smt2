; It is not negative if no weight is.
(declare-const a (Array Int Int))
(declare-const M (Bag Int))
(assert (forall ((v Int)) (>= (select a v) 0)))
(assert (not (>= (bag.sum a M) 0)))
(check-sat)
