; A cut anywhere in a concatenation splits its sum.
(define-fun take ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z 0 c))
(define-fun drop ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z c (- (seq.len z) c)))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const k Int)
(assert (<= 0 k))
(assert (not (= (+ (seq.sum (take (seq.++ s t) k)) (seq.sum (drop (seq.++ s t) k))) (+ (seq.sum s) (seq.sum t)))))
(check-sat)
