; Removal keeps order, written between neighbours.
(define-fun take ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z 0 c))
(define-fun drop ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z c (- (seq.len z) c)))
(define-fun rising ((z (Seq Int))) Bool
  (forall ((v Int)) (=> (and (<= 0 v) (< v (- (seq.len z) 1))) (<= (seq.nth z v) (seq.nth z (+ v 1))))))
(declare-const s (Seq Int))
(declare-const k Int)
(assert (rising s))
(assert (<= 0 k))
(assert (not (rising (seq.++ (take s k) (drop s (+ k 1))))))
(check-sat)
