; It takes a given value.
(define-fun sorted ((z (Seq Int))) Bool
  (forall ((v Int) (w Int)) (=> (and (<= 0 v) (< v w) (< w (seq.len z))) (<= (seq.nth z v) (seq.nth z w)))))
(define-fun-rec total ((z (Seq Int))) Int
  (ite (= (seq.len z) 0) 0 (+ (seq.nth z 0) (total (seq.extract z 1 (- (seq.len z) 1))))))
(declare-const s (Seq Int))
(assert (= (total s) 17))
(assert (sorted s))
(assert (= (seq.len s) 5))
(check-sat)
