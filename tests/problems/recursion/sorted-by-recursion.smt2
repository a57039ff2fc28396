; Order by recursion is order.
(define-fun sorted ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (<= (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(define-fun-rec ordered ((z (Seq Int))) Bool (or (<= (seq.len z) 1) (and (<= (seq.nth z 0) (seq.nth z 1)) (ordered (seq.extract z 1 (- (seq.len z) 1))))))
(assert (not (= (ordered s) (sorted s))))
(check-sat)
