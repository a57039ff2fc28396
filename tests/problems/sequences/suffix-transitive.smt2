; A suffix of a suffix is a suffix.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const u (Seq Int))
(assert (seq.suffixof s t))
(assert (seq.suffixof t u))
(assert (not (seq.suffixof s u)))
(check-sat)
