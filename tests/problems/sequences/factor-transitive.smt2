; A factor of a factor is a factor.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const u (Seq Int))
(assert (seq.contains s t))
(assert (seq.contains t u))
(assert (not (seq.contains s u)))
(check-sat)
