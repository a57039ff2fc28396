; A suffix of a sorted sequence is sorted.
(define-fun sorted ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (<= (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (seq.suffixof s t))
(assert (sorted t))
(assert (not (sorted s)))
(check-sat)
