; A sequence that is read through a sequence of different places has the same bag.
(declare-sort Card 0)
(declare-const deck (Seq Card)) (declare-const dealt (Seq Card)) (declare-const place (Seq Int))
(define-fun in ((i Int)) Bool (and (<= 0 i) (< i (seq.len deck))))
(assert (= (seq.len deck) (seq.len dealt) (seq.len place)))
(assert (forall ((i Int)) (=> (in i) (and (in (seq.nth place i)) (= (seq.nth dealt (seq.nth place i)) (seq.nth deck i))))))
(assert (forall ((i Int) (j Int)) (=> (and (in i) (in j) (= (seq.nth place i) (seq.nth place j))) (= i j))))
(assert (distinct (seq.bagof deck) (seq.bagof dealt)))
(check-sat)
