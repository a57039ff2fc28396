; Without commutation, order matters.
(declare-fun step (Int Int) Int)
(declare-const one (Seq Int)) (declare-const two (Seq Int))
(assert (= (seq.bagof one) (seq.bagof two)))
(assert (distinct (seq.foldl step 0 one) (seq.foldl step 0 two)))
(check-sat)
