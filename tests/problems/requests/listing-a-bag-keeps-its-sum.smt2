; Listing a bag one copy at a time keeps its size and its sum.
(define-fun-rec listed ((b (Bag Int))) (Seq Int)
  (ite (= (bag.card b) 0) (as seq.empty (Seq Int))
    (seq.++ (listed (bag.difference_subtract b (bag (bag.choose b) 1))) (seq.unit (bag.choose b)))))
(declare-const b (Bag Int))
(assert (or (distinct (seq.len (listed b)) (bag.card b)) (distinct (seq.sum (listed b)) (bag.sum (lambda ((x Int)) x) b))))
(check-sat)
