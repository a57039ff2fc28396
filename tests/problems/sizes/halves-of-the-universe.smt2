; A set and its complement have equal sums, and equal sums of squares.
(declare-const s (Set Int))
(assert (= (as set.universe (Set Int)) (set.range 1 16)))
(define-fun itself ((x Int)) Int x)
(define-fun square ((x Int)) Int (* x x))
(assert (= (set.sum itself s) (set.sum itself (set.complement s))))
(assert (= (set.sum square s) (set.sum square (set.complement s))))
(check-sat)
