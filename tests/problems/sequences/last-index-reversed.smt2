; The last occurrence is the first of the reversal.
(define-fun has ((z (Seq Int)) (v Int)) Bool (seq.contains z (seq.unit v)))
(declare-const s (Seq Int))
(declare-const x Int)
(assert (has s x))
(assert (not (= (seq.last_indexof s (seq.unit x)) (- (seq.len s) 1 (seq.indexof (seq.rev s) (seq.unit x) 0)))))
(check-sat)
