; A cell of a chunk is in the chunks joined together.
(define-fun-rec joined ((cs (Seq (Seq Int)))) (Seq Int)
  (ite (= (seq.len cs) 0) (as seq.empty (Seq Int)) (seq.++ (seq.nth cs 0) (joined (seq.extract cs 1 (- (seq.len cs) 1))))))
(declare-const chunks (Seq (Seq Int))) (declare-const k Int) (declare-const x Int)
(assert (and (<= 0 k) (< k (seq.len chunks)) (seq.contains (seq.nth chunks k) (seq.unit x))))
(assert (not (seq.contains (joined chunks) (seq.unit x))))
(check-sat)
