; A write changes the sum by the difference.
(declare-const s (Seq Int))
(declare-const k Int)
(declare-const x Int)
(assert (<= 0 k))
(assert (< k (seq.len s)))
(assert (not (= (seq.sum (seq.update s k (seq.unit x))) (+ (seq.sum s) (- x (seq.nth s k))))))
(check-sat)
