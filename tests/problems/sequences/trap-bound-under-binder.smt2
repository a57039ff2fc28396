; A bound on a constant says nothing of a variable of the same name.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const k Int)
(assert (<= 0 k))
(assert (< k (seq.len s)))
(assert (exists ((k Int)) (and (< k 0) (distinct (seq.nth s k) (seq.nth (seq.++ s t) k)))))
(check-sat)
