; Any other is found after it.
(define-fun has ((z (Seq Int)) (v Int)) Bool (seq.contains z (seq.unit v)))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const x Int)
(assert (not (has s x)))
(assert (has t x))
(assert (not (= (seq.indexof (seq.++ s t) (seq.unit x) 0) (+ (seq.len s) (seq.indexof t (seq.unit x) 0)))))
(check-sat)
