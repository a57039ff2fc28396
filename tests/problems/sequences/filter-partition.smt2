; The two sides of a partition make the whole.
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const s (Seq Int))
(assert (not (= (seq.bagof (seq.++ (seq.filter positive s) (seq.filter (lambda ((v Int)) (<= v 0)) s))) (seq.bagof s))))
(check-sat)
