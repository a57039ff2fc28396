; A pattern of two cells is replaced twice.
(declare-const s (Seq Int))
(assert (= (seq.len s) 5))
(assert (= (seq.len (seq.replace_all s (seq.++ (seq.unit 1) (seq.unit 2)) (seq.unit 3))) 3))
(check-sat)
