; It is not negative if no cell is.
(define-fun take ((z (Seq Int)) (c Int)) (Seq Int) (seq.extract z 0 c))
(define-fun natural ((z (Seq Int))) Bool (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len z))) (>= (seq.nth z v) 0))))
(define-fun-rec total ((z (Seq Int))) Int
  (ite (= (seq.len z) 0) 0 (+ (seq.nth z 0) (total (seq.extract z 1 (- (seq.len z) 1))))))
(declare-const s (Seq Int))
(declare-const k Int)
(assert (natural s))
(assert (not (<= 0 (total (take s k)) (total s))))
(check-sat)
