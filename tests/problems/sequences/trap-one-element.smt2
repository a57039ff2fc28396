; Over a sort of one element, sequences differ by length alone.
(declare-sort T 0)
(declare-const p (Seq T))
(declare-const o (Seq T))
(assert (forall ((v T) (w T)) (= v w)))
(assert (distinct p o))
(assert (= (seq.++ p o) (seq.++ o p)))
(check-sat)
