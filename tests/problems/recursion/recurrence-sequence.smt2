; Running totals in a sequence.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (= (seq.len t) (+ (seq.len s) 1)))
(assert (= (seq.nth t 0) 0))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len s))) (= (seq.nth t (+ v 1)) (+ (seq.nth t v) (seq.nth s v))))))
(assert (not (= (seq.nth t (seq.len s)) (seq.sum s))))
(check-sat)
