; Merging two sequences adds their sums.
(define-fun rest ((s (Seq Int))) (Seq Int) (seq.extract s 1 (- (seq.len s) 1)))
(define-fun-rec merge ((a (Seq Int)) (b (Seq Int))) (Seq Int)
  (ite (= (seq.len a) 0) b (ite (= (seq.len b) 0) a
    (ite (<= (seq.nth a 0) (seq.nth b 0)) (seq.++ (seq.unit (seq.nth a 0)) (merge (rest a) b)) (seq.++ (seq.unit (seq.nth b 0)) (merge a (rest b)))))))
(declare-const a (Seq Int)) (declare-const b (Seq Int))
(assert (distinct (seq.sum (merge a b)) (+ (seq.sum a) (seq.sum b))))
(check-sat)
