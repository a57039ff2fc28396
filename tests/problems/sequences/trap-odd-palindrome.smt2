; A palindrome of odd length may have an odd sum.
(declare-const s (Seq Int))
(assert (= s (seq.rev s)))
(assert (= (mod (seq.sum s) 2) 1))
(check-sat)
