; The same, of a constant.
(declare-const n Int)
(define-fun-rec power ((c Int)) Int (ite (<= c 0) 1 (* 2 (power (- c 1)))))
(assert (not (> (power n) 0)))
(check-sat)
