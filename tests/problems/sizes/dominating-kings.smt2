; Four kings see all of a board of 6 by 6.
(declare-const kings (Set (Tuple Int Int)))
(define-fun row ((p (Tuple Int Int))) Int ((_ tuple.select 0) p))
(define-fun column ((p (Tuple Int Int))) Int ((_ tuple.select 1) p))
(assert (set.all (lambda ((p (Tuple Int Int))) (and (<= 1 (row p) 6) (<= 1 (column p) 6))) kings))
(assert (forall ((r Int) (c Int)) (=> (and (<= 1 r 6) (<= 1 c 6))
  (set.some (lambda ((p (Tuple Int Int))) (and (<= (abs (- (row p) r)) 1) (<= (abs (- (column p) c)) 1))) kings))))
(assert (<= (set.card kings) 4))
(check-sat)
