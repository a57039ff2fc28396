(declare-const k Int)
(assert (> k 0))
(assert (not (int.star-contains (lambda ((v Int)) (= v k)) (* 5 k))))
(check-sat)
