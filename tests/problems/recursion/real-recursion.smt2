; A recursive sum of reals.
(declare-const n Int)
(declare-const r (Array Int Real))
(define-fun-rec add ((c Int)) Real (ite (<= c 0) 0.0 (+ (add (- c 1)) (select r (- c 1)))))
(assert (not (= (add n) (array.sum r 0 n))))
(check-sat)
