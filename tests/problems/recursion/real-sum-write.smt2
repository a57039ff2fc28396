; A write changes a sum of reals by the difference.
(declare-const k Int)
(declare-const n Int)
(declare-const r (Array Int Real))
(assert (<= 0 k))
(assert (< k n))
(assert (not (= (array.sum (store r k 0.5) 0 n) (+ (array.sum r 0 n) (- 0.5 (select r k))))))
(check-sat)
