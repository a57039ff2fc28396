; Reversal, written as a recursion, undoes itself.
(define-fun drop ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z c (- (seq.len z) c)))
(declare-const s (Seq Int))
(define-fun-rec Rev ((z (Seq Int))) (Seq Int) (ite (= (seq.len z) 0) z (seq.++ (Rev (drop z 1)) (seq.unit (seq.nth z 0)))))
(assert (not (= (Rev (Rev s)) s)))
(check-sat)
