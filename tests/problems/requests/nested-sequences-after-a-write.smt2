; Appending to one row of a sequence of sequences raises the grand total by that cell.
(define-fun whole ((m (Seq (Seq Int)))) Int (seq.sum (seq.map (lambda ((r (Seq Int))) (seq.sum r)) m)))
(declare-const m (Seq (Seq Int))) (declare-const i Int) (declare-const x Int)
(assert (and (<= 0 i) (< i (seq.len m))))
(assert (distinct (whole (seq.update m i (seq.unit (seq.++ (seq.nth m i) (seq.unit x))))) (+ (whole m) x)))
(check-sat)
