; The same of a concatenation.
(define-fun unique ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (distinct (seq.nth z v) (seq.nth z w)))))
(define-fun elements ((z (Seq Int))) (Set Int) (bag.to_set (seq.bagof z)))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (unique (seq.++ s t)))
(assert (not (= (set.card (elements (seq.++ s t))) (+ (seq.len s) (seq.len t)))))
(check-sat)
