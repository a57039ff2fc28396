; A filter, written as a recursion, goes through a concatenation.
(define-fun drop ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z c (- (seq.len z) c)))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(define-fun-rec F ((z (Seq Int))) (Seq Int) (ite (= (seq.len z) 0) z (ite (> (seq.nth z 0) 0) (seq.++ (seq.unit (seq.nth z 0)) (F (drop z 1))) (F (drop z 1)))))
(assert (not (= (F (seq.++ s t)) (seq.++ (F s) (F t)))))
(check-sat)
