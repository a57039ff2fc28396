; So does a suffix.
(define-fun natural ((z (Seq Int))) Bool (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len z))) (>= (seq.nth z v) 0))))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (seq.suffixof s t))
(assert (natural t))
(assert (not (<= 0 (seq.sum s) (seq.sum t))))
(check-sat)
