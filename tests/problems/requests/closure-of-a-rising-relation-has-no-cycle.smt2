; Where each dependency is older, nothing depends on itself.
(declare-sort Package 0)
(declare-fun needs (Package Package) Bool) (declare-fun age (Package) Int) (declare-const p Package)
(assert (forall ((x Package) (y Package)) (=> (needs x y) (< (age x) (age y)))))
(assert ((_ transitive-closure needs) p p))
(check-sat)
