; The middle of a concatenation is a factor.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const u (Seq Int))
(assert (not (seq.contains (seq.++ s t u) t)))
(check-sat)
