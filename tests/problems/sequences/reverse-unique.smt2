; Reversal keeps cells apart.
(define-fun unique ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (distinct (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(assert (unique s))
(assert (not (unique (seq.rev s))))
(check-sat)
