; Each number comes twice in a sequence, with so many cells between.
(declare-const s (Seq Int))
(assert (= (seq.len s) 16))
(assert (= (seq.bagof s) (bag.union_disjoint (bag.from_set (set.range 1 8)) (bag.from_set (set.range 1 8)))))
(assert (forall ((k Int)) (=> (<= 1 k 8)
  (exists ((i Int)) (and (<= 0 i) (< (+ i k 1) (seq.len s)) (= k (seq.nth s i) (seq.nth s (+ i k 1))))))))
(check-sat)
