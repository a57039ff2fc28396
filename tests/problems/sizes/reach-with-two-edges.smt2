; Two edges cannot lead from one node to three others.
(declare-const edges (Set (Tuple Int Int)))
(assert (set.all (lambda ((e (Tuple Int Int))) (and (<= 0 ((_ tuple.select 0) e) 3) (<= 0 ((_ tuple.select 1) e) 3))) edges))
(assert (forall ((v Int)) (=> (<= 1 v 3) (set.member (tuple 0 v) (rel.tclosure edges)))))
(assert (<= (set.card edges) 2))
(check-sat)
