; A recursive maximum of a concatenation.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(define-fun-rec top ((z (Seq Int))) Int (ite (= (seq.len z) 0) 0 (let ((rest (top (seq.extract z 1 (- (seq.len z) 1))))) (ite (> (seq.nth z 0) rest) (seq.nth z 0) rest))))
(assert (not (= (top (seq.++ s t)) (ite (> (top s) (top t)) (top s) (top t)))))
(check-sat)
