; No balance exceeds the grand total of balances that are not negative.
(declare-const tokens (Set Int)) (declare-const owners (Set Int))
(declare-const m (Array Int (Array Int Int))) (declare-const t Int) (declare-const o Int)
(assert (forall ((t Int) (o Int)) (<= 0 (select (select m t) o))))
(assert (and (set.member t tokens) (set.member o owners)))
(assert (> (select (select m t) o) (set.sum (lambda ((t Int)) (set.sum (select m t) owners)) tokens)))
(check-sat)
