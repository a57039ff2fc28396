; Two sequences, neither within the other.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (not (seq.contains s t)))
(assert (not (seq.contains t s)))
(assert (= (seq.len s) 3))
(assert (= (seq.len t) 2))
(check-sat)
