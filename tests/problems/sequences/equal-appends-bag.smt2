; Equal concatenations have equal bags.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const u (Seq Int))
(assert (= (seq.++ s t) (seq.++ t u)))
(assert (not (= (seq.bagof s) (seq.bagof u))))
(check-sat)
