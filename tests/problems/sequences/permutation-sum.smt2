; A permutation has the same sum.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (= (seq.bagof s) (seq.bagof t)))
(assert (not (= (seq.sum s) (seq.sum t))))
(check-sat)
