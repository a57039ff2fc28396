; Positive members add up to at least their number.
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const A (Set Int))
(assert (set.all positive A))
(assert (not (>= (set.sum (lambda ((v Int)) v) A) (set.card A))))
(check-sat)
