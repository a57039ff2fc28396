; Replacing a cell by nothing takes one copy from the bag.
(declare-const s (Seq Int))
(declare-const x Int)
(assert (not (= (seq.bagof (seq.replace s (seq.unit x) (as seq.empty (Seq Int)))) (bag.difference_subtract (seq.bagof s) (bag x 1)))))
(check-sat)
