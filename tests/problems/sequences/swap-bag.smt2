; A swap is a permutation.
(declare-const s (Seq Int))
(declare-const i Int)
(declare-const j Int)
(assert (<= 0 i j))
(assert (< j (seq.len s)))
(assert (not (= (seq.bagof (seq.update (seq.update s i (seq.at s j)) j (seq.at s i))) (seq.bagof s))))
(check-sat)
