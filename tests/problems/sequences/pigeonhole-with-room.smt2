; With n itself allowed, one more cell fits.
(define-fun uniq ((z (Seq Int))) Bool (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (distinct (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(declare-const n Int)
(assert (and (uniq s) (= n 3) (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len s))) (<= 0 (seq.nth s v) n)))))
(assert (not (<= (seq.len s) n)))
(check-sat)
