; A total over a bag by choice.
(declare-const M (Bag Int))
(define-fun-rec add ((Z (Bag Int))) Int (ite (= Z (as bag.empty (Bag Int))) 0 (+ 1 (add (bag.difference_subtract Z (bag (bag.choose Z) 1))))))
(assert (not (= (add M) (bag.card M))))
(check-sat)
