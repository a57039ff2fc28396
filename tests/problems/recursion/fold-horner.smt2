; A fold that is no total is unfolded.
(declare-const s (Seq Int))
(assert (= (seq.foldl (lambda ((acc Int) (v Int)) (+ (* 10 acc) v)) 0 s) 472))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len s))) (<= 0 (seq.nth s v) 9))))
(check-sat)
