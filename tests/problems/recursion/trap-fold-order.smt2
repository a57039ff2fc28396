; A left fold that subtracts its result depends on the order.
(declare-const s (Seq Int))
(define-fun flip ((acc Int) (v Int)) Int (- v acc))
(assert (not (= (seq.foldl flip 0 s) (seq.foldl flip 0 (seq.rev s)))))
(check-sat)
