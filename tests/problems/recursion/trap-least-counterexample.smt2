; Induction leaves a least counterexample standing.
(define-fun-rec power ((c Int)) Int (ite (<= c 0) 1 (* 2 (power (- c 1)))))
(assert (not (forall ((v Int)) (< (power v) 100))))
(check-sat)
