; Chunks that are joined have the length and the sum of all the chunks.
(define-fun-rec joined ((cs (Seq (Seq Int)))) (Seq Int)
  (ite (= (seq.len cs) 0) (as seq.empty (Seq Int))
    (seq.++ (joined (seq.extract cs 0 (- (seq.len cs) 1))) (seq.nth cs (- (seq.len cs) 1)))))
(define-fun-rec lengths ((cs (Seq (Seq Int)))) Int
  (ite (= (seq.len cs) 0) 0 (+ (seq.len (seq.nth cs 0)) (lengths (seq.extract cs 1 (- (seq.len cs) 1))))))
(declare-const chunks (Seq (Seq Int)))
(assert (not (and (= (seq.len (joined chunks)) (lengths chunks))
                  (= (seq.sum (joined chunks)) (seq.sum (seq.map (lambda ((c (Seq Int))) (seq.sum c)) chunks))))))
(check-sat)
