; A sequence in a record.
(declare-datatype Stack ((stack (items (Seq Int)) (limit Int))))
(declare-const p Stack)
(declare-const o Stack)
(assert (= o (stack (seq.++ (items p) (seq.unit 3)) (limit p))))
(assert (= (seq.sum (items o)) 10))
(assert (< (limit o) (seq.len (items o))))
(check-sat)
