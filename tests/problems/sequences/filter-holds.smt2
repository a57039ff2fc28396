; What is kept satisfies the predicate.
(define-fun natural ((z (Seq Int))) Bool (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len z))) (>= (seq.nth z v) 0))))
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const s (Seq Int))
(assert (not (natural (seq.filter positive s))))
(check-sat)
