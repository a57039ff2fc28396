; A factor holds no more than the whole.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (seq.contains t s))
(assert (not (bag.subbag (seq.bagof s) (seq.bagof t))))
(check-sat)
