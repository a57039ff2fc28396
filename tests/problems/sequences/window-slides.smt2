; A sliding window gains one cell and loses one.
(declare-const s (Seq Int))
(declare-const k Int)
(declare-const n Int)
(assert (<= 0 k))
(assert (< 0 n))
(assert (< (+ k n) (seq.len s)))
(assert (not (= (seq.sum (seq.extract s (+ k 1) n)) (+ (seq.sum (seq.extract s k n)) (- (seq.nth s (+ k n)) (seq.nth s k))))))
(check-sat)
