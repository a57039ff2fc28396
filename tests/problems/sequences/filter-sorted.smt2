; Filtering keeps order.
(define-fun sorted ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (<= (seq.nth z v) (seq.nth z w)))))
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const s (Seq Int))
(assert (sorted s))
(assert (not (sorted (seq.filter positive s))))
(check-sat)
