; A prefix of non-negative cells sums to no more than the whole.
(define-fun natural ((z (Seq Int))) Bool (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len z))) (>= (seq.nth z v) 0))))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (seq.prefixof s t))
(assert (natural t))
(assert (not (<= (seq.sum s) (seq.sum t))))
(check-sat)
