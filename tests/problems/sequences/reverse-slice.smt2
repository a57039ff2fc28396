; A slice of a reversal is the reversal of a slice.
(define-fun take ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z 0 c))
(define-fun drop ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z c (- (seq.len z) c)))
(declare-const s (Seq Int))
(declare-const k Int)
(assert (<= 0 k (seq.len s)))
(assert (not (= (take (seq.rev s) k) (seq.rev (drop s (- (seq.len s) k))))))
(check-sat)
