; A permutation has no repeats either.
(define-fun unique ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (distinct (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (unique s))
(assert (= (seq.bagof s) (seq.bagof t)))
(assert (not (unique t)))
(check-sat)
