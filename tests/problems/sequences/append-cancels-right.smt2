; A common suffix cancels.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const u (Seq Int))
(assert (= (seq.++ t s) (seq.++ u s)))
(assert (not (= t u)))
(check-sat)
