; A sequence that gains a prefix and loses it again is the same key.
(set-logic ALL)
(declare-fun digest ((Seq Int)) Int)
(declare-const s (Seq Int))
(declare-const r (Seq Int))
(assert (distinct (digest s) (digest (seq.extract (seq.++ r s) (seq.len r) (seq.len s)))))
(check-sat)
