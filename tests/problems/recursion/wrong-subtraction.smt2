; A subtraction in the wrong order is no sum.
(declare-const n Int)
(declare-const a (Array Int Int))
(define-fun-rec alt ((c Int)) Int (ite (<= c 0) 0 (- (select a (- c 1)) (alt (- c 1)))))
(assert (not (= (alt n) (array.sum a 0 n))))
(check-sat)
