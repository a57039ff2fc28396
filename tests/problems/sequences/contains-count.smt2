; A cell that occurs is counted.
(define-fun has ((z (Seq Int)) (v Int)) Bool (seq.contains z (seq.unit v)))
(declare-const s (Seq Int))
(declare-const x Int)
(assert (not (= (has s x) (> (bag.count x (seq.bagof s)) 0))))
(check-sat)
