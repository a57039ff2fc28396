; Differences do not telescope over a reversed range.
(declare-const n Int)
(declare-const a (Array Int Int))
(assert (not (= (array.sum (lambda ((v Int)) (- (select a (+ v 1)) (select a v))) 0 n) (- (select a n) (select a 0)))))
(check-sat)
