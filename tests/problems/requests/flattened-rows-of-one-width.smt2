; Rows of width three, joined, are three times as long as there are rows.
(define-fun-rec joined ((cs (Seq (Seq Int)))) (Seq Int)
  (ite (= (seq.len cs) 0) (as seq.empty (Seq Int)) (seq.++ (seq.nth cs 0) (joined (seq.extract cs 1 (- (seq.len cs) 1))))))
(declare-const rows (Seq (Seq Int)))
(assert (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len rows))) (= (seq.len (seq.nth rows i)) 3))))
(assert (distinct (seq.len (joined rows)) (* 3 (seq.len rows))))
(check-sat)
