; Sorted permutations are equal.
(define-fun sorted ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (<= (seq.nth z v) (seq.nth z w)))))
(define-fun rising ((z (Seq Int))) Bool
  (forall ((v Int)) (=> (and (<= 0 v) (< v (- (seq.len z) 1))) (<= (seq.nth z v) (seq.nth z (+ v 1))))))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (rising s))
(assert (sorted t))
(assert (= (seq.bagof s) (seq.bagof t)))
(assert (not (= s t)))
(check-sat)
