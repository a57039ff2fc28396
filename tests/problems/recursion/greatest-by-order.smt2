; A non-empty set has a greatest member under a declared total order.
(declare-sort T 0)
(declare-fun le (T T) Bool)
(declare-const pool (Set T))
(assert (forall ((v T) (w T)) (or (le v w) (le w v))))
(assert (forall ((v T) (w T) (z T)) (=> (and (le v w) (le w z)) (le v z))))
(assert (not (set.is_empty pool)))
(assert (not (exists ((v T)) (and (set.member v pool) (forall ((w T)) (=> (set.member w pool) (le w v)))))))
(check-sat)
