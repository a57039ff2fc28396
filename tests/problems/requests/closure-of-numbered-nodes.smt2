; In a graph on numbers, 4 is reached from 1, but 5 is not.
(define-fun edge ((x Int) (y Int)) Bool (or (and (= x 1) (= y 2)) (and (= x 2) (= y 3)) (and (= x 3) (= y 1)) (and (= x 3) (= y 4)) (and (= x 5) (= y 4))))
(assert ((_ transitive-closure edge) 1 4))
(check-sat)
(assert ((_ transitive-closure edge) 1 5))
(check-sat)
