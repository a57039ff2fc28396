; A common prefix cancels.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const u (Seq Int))
(assert (= (seq.++ s t) (seq.++ s u)))
(assert (not (= t u)))
(check-sat)
