; A lock that is free at the end, and was never misused, was taken as often as it was released.
(declare-datatype Lock ((free) (held) (broken)))
(declare-datatype Act ((take) (release) (work)))
(define-fun next ((l Lock) (a Act)) Lock
  (ite (= a work) l (ite (and (= l free) (= a take)) held (ite (and (= l held) (= a release)) free broken))))
(declare-const acts (Seq Act))
(assert (= (seq.foldl next free acts) free))
(assert (distinct (bag.count take (seq.bagof acts)) (bag.count release (seq.bagof acts))))
(check-sat)
