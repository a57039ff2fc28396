; Filtering commutes with cutting in two.
(define-fun take ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z 0 c))
(define-fun drop ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z c (- (seq.len z) c)))
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const s (Seq Int))
(declare-const k Int)
(assert (<= 0 k (seq.len s)))
(assert (not (= (seq.filter positive s) (seq.++ (seq.filter positive (take s k)) (seq.filter positive (drop s k))))))
(check-sat)
