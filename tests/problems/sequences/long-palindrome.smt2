; A long palindrome with an odd sum.
(declare-const s (Seq Int))
(assert (= s (seq.rev s)))
(assert (> (seq.len s) 1000000))
(assert (= (seq.sum s) 1000001))
(check-sat)
