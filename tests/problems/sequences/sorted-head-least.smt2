; The head of a sorted sequence is its minimum.
(define-fun sorted ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (<= (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(assert (sorted s))
(assert (< 0 (seq.len s)))
(assert (not (= (seq.nth s 0) (bag.min (seq.bagof s)))))
(check-sat)
