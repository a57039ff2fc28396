; A fold with the maximum bounds each cell.
(define-fun has ((z (Seq Int)) (v Int)) Bool (seq.contains z (seq.unit v)))
(declare-const s (Seq Int))
(declare-const x Int)
(assert (has s x))
(assert (not (<= x (seq.foldl (lambda ((acc Int) (v Int)) (ite (> v acc) v acc)) 0 s))))
(check-sat)
