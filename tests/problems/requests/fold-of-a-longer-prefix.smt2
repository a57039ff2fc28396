; A prefix that is one cell longer takes one more step.
(declare-fun step (Int Int) Int)
(declare-const s (Seq Int)) (declare-const k Int) (declare-const z Int)
(assert (and (<= 0 k) (< k (seq.len s))))
(assert (distinct (seq.foldl step z (seq.extract s 0 (+ k 1))) (step (seq.foldl step z (seq.extract s 0 k)) (seq.nth s k))))
(check-sat)
