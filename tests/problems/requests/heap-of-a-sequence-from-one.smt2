; In a heap whose children are at 2i and 2i + 1, no cell is below the first.
(declare-const h (Seq Int)) (declare-const k Int)
(assert (forall ((i Int)) (=> (and (<= 1 i) (< (* 2 i) (seq.len h))) (<= (seq.nth h i) (seq.nth h (* 2 i))))))
(assert (forall ((i Int)) (=> (and (<= 1 i) (< (+ (* 2 i) 1) (seq.len h))) (<= (seq.nth h i) (seq.nth h (+ (* 2 i) 1))))))
(assert (and (<= 1 k) (< k (seq.len h)) (< (seq.nth h k) (seq.nth h 1))))
(check-sat)
