; Three parts of a range, none of which holds a sum of two of its members.
(declare-const part (Array Int (Set Int)))
(assert (= (set.union (part 0) (part 1) (part 2)) (set.range 1 13)))
(assert (forall ((k Int) (x Int) (y Int))
  (=> (and (<= 0 k 2) (set.member x (part k)) (set.member y (part k))) (not (set.member (+ x y) (part k))))))
(check-sat)
