; They leave negative arguments open.
(declare-const x Int)
(declare-const a (Array Int Int))
(declare-fun copies (Int Int) Int)
(assert (forall ((v Int)) (= (copies v 0) 0)))
(assert (forall ((v Int) (c Int)) (=> (>= c 0) (= (copies v (+ c 1)) (ite (= (select a c) v) (+ (copies v c) 1) (copies v c))))))
(assert (= (copies x 5) 3))
(assert (= (copies x (- 1)) 7))
(check-sat)
