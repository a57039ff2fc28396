; Who inherits from whom: a chain exists without a direct link, and cannot be denied.
(declare-sort Class 0)
(declare-fun extends (Class Class) Bool)
(declare-const a Class) (declare-const b Class) (declare-const c Class)
(assert (and ((_ transitive-closure extends) a c) (not (extends a c)) (not ((_ transitive-closure extends) c a))))
(check-sat)
(assert (and (extends c b) (extends b a)))
(check-sat)
