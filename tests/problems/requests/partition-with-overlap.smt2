; Classes that may overlap can have more members than their union.
(declare-const whole (Set Int)) (declare-const class (Array Int (Set Int))) (declare-const n Int)
(assert (forall ((x Int)) (= (set.member x whole) (exists ((i Int)) (and (<= 0 i) (< i n) (set.member x (select class i)))))))
(assert (distinct (set.card whole) (array.sum (lambda ((i Int)) (set.card (select class i))) 0 n)))
(check-sat)
