; An element of the first part is found there.
(define-fun has ((z (Seq Int)) (v Int)) Bool (seq.contains z (seq.unit v)))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const x Int)
(assert (has s x))
(assert (not (= (seq.indexof (seq.++ s t) (seq.unit x) 0) (seq.indexof s (seq.unit x) 0))))
(check-sat)
