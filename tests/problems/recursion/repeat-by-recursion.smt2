; The total of n copies.
(define-fun drop ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z c (- (seq.len z) c)))
(declare-const n Int)
(define-fun-rec T ((z (Seq Int))) Int (ite (= (seq.len z) 0) 0 (+ (seq.nth z 0) (T (drop z 1)))))
(define-fun-rec Rep ((v Int) (m Int)) (Seq Int) (ite (<= m 0) (as seq.empty (Seq Int)) (seq.++ (Rep v (- m 1)) (seq.unit v))))
(assert (<= 0 n))
(assert (not (= (T (Rep 2 n)) (* 2 n))))
(check-sat)
