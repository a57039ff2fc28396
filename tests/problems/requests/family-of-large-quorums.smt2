; Among all sets of more than two thirds of the nodes, the whole is one, and any three meet.
(declare-const nodes (Set Int)) (declare-const quorums (Set (Set Int)))
(assert (not (set.is_empty nodes)))
(assert (forall ((q (Set Int))) (= (set.member q quorums) (and (set.subset q nodes) (> (* 3 (set.card q)) (* 2 (set.card nodes)))))))
(assert (not (and (>= (set.card quorums) 1)
  (forall ((a (Set Int)) (b (Set Int)) (c (Set Int)))
    (=> (and (set.member a quorums) (set.member b quorums) (set.member c quorums)) (not (set.is_empty (set.inter a b c))))))))
(check-sat)
