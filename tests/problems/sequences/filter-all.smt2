; Filtering what all passes changes nothing.
(define-fun positive ((v Int)) Bool (> v 0))
(declare-const s (Seq Int))
(assert (forall ((v Int)) (=> (and (<= 0 v) (< v (seq.len s))) (> (seq.nth s v) 0))))
(assert (not (= (seq.filter positive s) s)))
(check-sat)
