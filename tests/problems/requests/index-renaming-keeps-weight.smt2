; Renaming the members of a set back and forth keeps their weight.
(declare-sort Old 0) (declare-sort New 0)
(declare-const olds (Set Old)) (declare-const news (Set New))
(declare-fun to (Old) New) (declare-fun back (New) Old) (declare-fun was (Old) Int) (declare-fun is (New) Int)
(assert (forall ((x Old)) (=> (set.member x olds) (and (set.member (to x) news) (= (back (to x)) x) (= (is (to x)) (was x))))))
(assert (forall ((y New)) (=> (set.member y news) (and (set.member (back y) olds) (= (to (back y)) y)))))
(assert (distinct (set.sum was olds) (set.sum is news)))
(check-sat)
