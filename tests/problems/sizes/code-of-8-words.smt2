; Words that differ in at least three bits.
(define-sort Word () (_ BitVec 6))
(declare-const code (Set Word))
(define-fun lose-a-bit ((x Word)) Word (bvand x (bvsub x (_ bv1 6))))
(assert (forall ((x Word) (y Word))
  (=> (and (set.member x code) (set.member y code) (bvult x y)) (distinct (lose-a-bit (lose-a-bit (bvxor x y))) (_ bv0 6)))))
(assert (>= (set.card code) 8))
(check-sat)
