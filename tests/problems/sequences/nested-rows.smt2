; A row that is appended can be read back.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const rows (Seq (Seq Int)))
(assert (not (= (seq.nth (seq.++ rows (seq.unit (seq.++ s t))) (seq.len rows)) (seq.++ s t))))
(check-sat)
