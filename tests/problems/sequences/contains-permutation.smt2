; A permutation has the same members.
(define-fun has ((z (Seq Int)) (v Int)) Bool (seq.contains z (seq.unit v)))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const x Int)
(assert (= (seq.bagof s) (seq.bagof t)))
(assert (has s x))
(assert (not (has t x)))
(check-sat)
