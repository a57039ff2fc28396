; A recursion that adds cells at either end is no copy and no reversal.
(define-fun-rec deal ((z (Seq Int))) (Seq Int)
  (ite (= (seq.len z) 0) z
    (let ((v (seq.unit (seq.nth z 0))) (r (deal (seq.extract z 1 (seq.len z)))))
      (ite (> (seq.nth z 0) 0) (seq.++ v r) (seq.++ r v)))))
(declare-const s (Seq Int))
(assert (distinct (deal s) s (seq.rev s)))
(check-sat)
