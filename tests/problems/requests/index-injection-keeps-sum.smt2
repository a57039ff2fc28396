; Reading an array through a table without repeats keeps its sum.
(declare-const a (Array Int Int)) (declare-fun p (Int) Int) (declare-const n Int)
(assert (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (and (<= 0 (p i)) (< (p i) n)))))
(assert (forall ((i Int) (j Int)) (=> (and (<= 0 i) (< i j) (< j n)) (distinct (p i) (p j)))))
(assert (distinct (array.sum (lambda ((i Int)) (select a (p i))) 0 n) (array.sum a 0 n)))
(check-sat)
