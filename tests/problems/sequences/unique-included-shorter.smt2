; A sequence without repeats is no longer than one that has all its cells.
(define-fun has ((z (Seq Int)) (v Int)) Bool (seq.contains z (seq.unit v)))
(define-fun uniq ((z (Seq Int))) Bool (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (distinct (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (and (uniq s) (forall ((v Int)) (=> (has s v) (has t v)))))
(assert (not (<= (seq.len s) (seq.len t))))
(check-sat)
