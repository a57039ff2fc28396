; Differences of neighbours telescope.
(declare-const n Int)
(declare-const a (Array Int Int))
(assert (<= 0 n))
(assert (not (= (array.sum (lambda ((v Int)) (- (select a (+ v 1)) (select a v))) 0 n) (- (select a n) (select a 0)))))
(check-sat)
