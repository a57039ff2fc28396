; Filtering distributes over concatenation.
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (not (= (seq.filter positive (seq.++ s t)) (seq.++ (seq.filter positive s) (seq.filter positive t)))))
(check-sat)
