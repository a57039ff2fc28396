; So does a block that fits.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const k Int)
(assert (<= 0 k))
(assert (<= (+ k (seq.len t)) (seq.len s)))
(assert (not (= (seq.sum (seq.update s k t)) (+ (seq.sum s) (- (seq.sum t) (seq.sum (seq.extract s k (seq.len t))))))))
(check-sat)
