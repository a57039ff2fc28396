; Where each node links to a later one of its colour, all have the colour of the last.
(declare-sort Colour 0)
(declare-fun link (Int) Int) (declare-fun colour (Int) Colour) (declare-const last Int)
(assert (forall ((i Int)) (=> (and (<= 0 i) (< i last)) (and (< i (link i)) (<= (link i) last) (= (colour i) (colour (link i)))))))
(assert (exists ((i Int)) (and (<= 0 i) (<= i last) (distinct (colour i) (colour last)))))
(check-sat)
