; A table that may repeat an index need not keep the sum.
(declare-const a (Array Int Int)) (declare-fun p (Int) Int) (declare-const n Int)
(assert (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (and (<= 0 (p i)) (< (p i) n)))))
(assert (distinct (array.sum (lambda ((i Int)) (select a (p i))) 0 n) (array.sum a 0 n)))
(check-sat)
