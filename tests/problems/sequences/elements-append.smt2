; The elements of a concatenation are the union.
(define-fun elements ((z (Seq Int))) (Set Int) (bag.to_set (seq.bagof z)))
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(assert (not (= (elements (seq.++ s t)) (set.union (elements s) (elements t)))))
(check-sat)
