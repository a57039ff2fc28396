; A sum of reals splits.
(declare-const k Int)
(declare-const n Int)
(declare-const r (Array Int Real))
(assert (<= 0 k n))
(assert (not (= (array.sum r 0 n) (+ (array.sum r 0 k) (array.sum r k n)))))
(check-sat)
