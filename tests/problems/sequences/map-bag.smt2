; The bag of a map is the map of the bag.
(declare-const s (Seq Int))
(declare-fun f (Int) Int)
(assert (not (= (seq.bagof (seq.map f s)) (bag.map f (seq.bagof s)))))
(check-sat)
