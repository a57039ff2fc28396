; And the other way round.
(define-fun unique ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (distinct (seq.nth z v) (seq.nth z w)))))
(define-fun elements ((z (Seq Int))) (Set Int) (bag.to_set (seq.bagof z)))
(declare-const s (Seq Int))
(assert (= (set.card (elements s)) (seq.len s)))
(assert (not (unique s)))
(check-sat)
