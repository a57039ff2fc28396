(declare-const a (Array (_ BitVec 8) Int))
(assert (forall ((x (_ BitVec 8))) (= (a x) (ite (bvult x #x10) 1 0))))
(assert (not (array.has_sum a 16)))
(check-sat)
