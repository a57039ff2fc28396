; Adding 1 to each cell adds the length to the total.
(define-fun drop ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z c (- (seq.len z) c)))
(declare-const s (Seq Int))
(define-fun-rec T ((z (Seq Int))) Int (ite (= (seq.len z) 0) 0 (+ (seq.nth z 0) (T (drop z 1)))))
(define-fun-rec Inc ((z (Seq Int))) (Seq Int) (ite (= (seq.len z) 0) z (seq.++ (seq.unit (+ 1 (seq.nth z 0))) (Inc (drop z 1)))))
(assert (not (= (T (Inc s)) (+ (T s) (seq.len s)))))
(check-sat)
