; What each step keeps, each path keeps.
(declare-sort Node 0)
(declare-fun step (Node Node) Bool) (declare-fun safe (Node) Bool)
(declare-const from Node) (declare-const to Node)
(assert (forall ((x Node) (y Node)) (=> (and (safe x) (step x y)) (safe y))))
(assert (and (safe from) ((_ transitive-closure step) from to) (not (safe to))))
(check-sat)
