; A session of a thousand steps can end in the last of three phases.
(declare-datatype Phase ((idle) (open) (done)))
(declare-const s (Seq Int))
(assert (= (seq.len s) 1000))
(assert (= done (seq.foldl (lambda ((p Phase) (x Int)) (ite (and (= p idle) (= x 1)) open (ite (and (= p open) (= x 2)) done p))) idle s)))
(check-sat)
