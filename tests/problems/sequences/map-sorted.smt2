; Doubling keeps order.
(define-fun sorted ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (<= (seq.nth z v) (seq.nth z w)))))
(define-fun double ((v Int)) Int (* 2 v))
(declare-const s (Seq Int))
(assert (sorted s))
(assert (not (sorted (seq.map double s))))
(check-sat)
