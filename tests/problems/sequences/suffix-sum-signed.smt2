; Not with negative cells.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (seq.suffixof s t))
(assert (not (<= (seq.sum s) (seq.sum t))))
(check-sat)
