; A derivation needs a set over a declared sort that is not empty.
(set-logic HORN)
(declare-sort Node 0)
(declare-fun P ((Set Node) Bool) Bool)
(assert (forall ((b (Set Node))) (P b false)))
(assert (forall ((b (Set Node)) (g Bool)) (=> (and (P b g) (> (set.card b) 0)) (P b true))))
(assert (forall ((b (Set Node))) (=> (P b true) false)))
(check-sat)
