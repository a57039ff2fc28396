; Counting a set's members shard by shard gives its size.
(declare-sort Key 0)
(declare-const keys (Set Key)) (declare-fun shard (Key) Int) (declare-const n Int)
(assert (forall ((k Key)) (=> (set.member k keys) (and (<= 0 (shard k)) (< (shard k) n)))))
(assert (distinct (set.card keys) (array.sum (lambda ((i Int)) (set.card (set.filter (lambda ((k Key)) (= (shard k) i)) keys))) 0 n)))
(check-sat)
