; A short palindrome of odd length cannot have each of its digits twice.
(declare-const s (Seq Int))
(assert (and (<= (seq.len s) 7) (= (mod (seq.len s) 2) 1) (= s (seq.rev s))))
(assert (bag.all (lambda ((d Int)) (and (<= 0 d 9) (= (bag.count d (seq.bagof s)) 2))) (seq.bagof s)))
(check-sat)
