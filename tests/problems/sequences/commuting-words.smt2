; Two different words that commute.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (= (seq.++ s t) (seq.++ t s)))
(assert (< 0 (seq.len s) (seq.len t)))
(assert (distinct (seq.nth t 0) (seq.nth t 1)))
(check-sat)
