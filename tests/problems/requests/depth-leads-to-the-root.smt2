; In a tree given by parents and depths, no node weighs more than the root.
(declare-sort Node 0)
(declare-fun parent (Node) Node) (declare-fun depth (Node) Int) (declare-fun weight (Node) Int) (declare-const root Node)
(assert (forall ((x Node)) (and (<= 0 (depth x)) (=> (distinct x root) (and (< (depth (parent x)) (depth x)) (<= (weight x) (weight (parent x))))))))
(assert (not (forall ((x Node)) (<= (weight x) (weight root)))))
(check-sat)
