; Different cells below n are at most n.
(define-fun uniq ((z (Seq Int))) Bool (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (distinct (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(declare-const n Int)
(assert (and (uniq s) (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len s))) (and (<= 0 (seq.nth s v)) (< (seq.nth s v) n)))) (<= 0 n)))
(assert (not (<= (seq.len s) n)))
(check-sat)
