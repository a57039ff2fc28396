; A graph has as many edges going out as coming in.
(declare-sort Node 0)
(declare-const nodes (Set Node))
(declare-fun edge (Node Node) Bool)
(assert (distinct (set.sum (lambda ((a Node)) (set.card (set.filter (lambda ((b Node)) (edge a b)) nodes))) nodes)
                  (set.sum (lambda ((b Node)) (set.card (set.filter (lambda ((a Node)) (edge a b)) nodes))) nodes)))
(check-sat)
