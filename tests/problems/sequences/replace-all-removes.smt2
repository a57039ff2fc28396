; Replacing every copy leaves none.
(define-fun has ((z (Seq Int)) (v Int)) Bool (seq.contains z (seq.unit v)))
(declare-const s (Seq Int))
(declare-const x Int)
(declare-const y Int)
(assert (distinct x y))
(assert (not (not (has (seq.replace_all s (seq.unit x) (seq.unit y)) x))))
(check-sat)
