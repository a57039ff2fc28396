; Grants may be applied in either order, so a log and its reversal give the same rights.
(declare-sort Rights 0) (declare-sort Grant 0)
(declare-fun give (Rights Grant) Rights)
(assert (forall ((a Grant) (b Grant) (r Rights)) (= (give (give r a) b) (give (give r b) a))))
(declare-const none Rights) (declare-const log (Seq Grant))
(assert (distinct (seq.foldl give none log) (seq.foldl give none (seq.rev log))))
(check-sat)
