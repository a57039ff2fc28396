; A recursive total ignores reversal.
(define-fun-rec total ((z (Seq Int))) Int
  (ite (= (seq.len z) 0) 0 (+ (seq.nth z 0) (total (seq.extract z 1 (- (seq.len z) 1))))))
(declare-const s (Seq Int))
(assert (not (= (total (seq.rev s)) (total s))))
(check-sat)
