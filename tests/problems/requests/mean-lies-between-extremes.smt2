; The rounded mean of a sequence lies between any bounds on its cells.
(declare-const s (Seq Int)) (declare-const lo Int) (declare-const hi Int)
(assert (> (seq.len s) 0))
(assert (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len s))) (<= lo (seq.nth s i) hi))))
(assert (not (<= lo (div (seq.sum s) (seq.len s)) hi)))
(check-sat)
