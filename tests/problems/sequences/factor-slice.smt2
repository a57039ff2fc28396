; A slice is a factor.
(declare-const s (Seq Int))
(declare-const i Int)
(declare-const n Int)
(assert (not (seq.contains s (seq.extract s i n))))
(check-sat)
