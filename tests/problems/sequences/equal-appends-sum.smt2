; Equal concatenations have equal sums.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const u (Seq Int))
(declare-const x Int)
(assert (= (seq.++ s t) (seq.++ u (seq.unit x))))
(assert (not (= (+ (seq.sum s) (seq.sum t)) (+ (seq.sum u) x))))
(check-sat)
