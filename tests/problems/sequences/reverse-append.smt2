; Reversal swaps the parts of a concatenation.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (not (= (seq.rev (seq.++ s t)) (seq.++ (seq.rev t) (seq.rev s)))))
(check-sat)
