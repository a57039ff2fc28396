; A long sorted sequence, reversed.
(define-fun sorted ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (<= (seq.nth z v) (seq.nth z w)))))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (= t (seq.rev s)))
(assert (= (seq.len s) 1000000000))
(assert (sorted s))
(assert (> (seq.nth t 0) (seq.nth s 0)))
(assert (= (seq.sum t) 1000000007))
(check-sat)
