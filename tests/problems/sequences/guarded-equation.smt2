; An equation that holds in one case only.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const u (Seq Int))
(assert (or (= u (seq.++ s t)) (= u (seq.++ t (seq.rev s)))))
(assert (not (= (seq.bagof u) (bag.union_disjoint (seq.bagof s) (seq.bagof t)))))
(check-sat)
