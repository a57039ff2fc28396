; Merge sort on sequences keeps the length.
(define-fun rest ((s (Seq Int))) (Seq Int) (seq.extract s 1 (- (seq.len s) 1)))
(define-fun-rec merge ((a (Seq Int)) (b (Seq Int))) (Seq Int)
  (ite (= (seq.len a) 0) b (ite (= (seq.len b) 0) a
    (ite (<= (seq.nth a 0) (seq.nth b 0)) (seq.++ (seq.unit (seq.nth a 0)) (merge (rest a) b)) (seq.++ (seq.unit (seq.nth b 0)) (merge a (rest b)))))))
(define-fun-rec sort ((s (Seq Int))) (Seq Int)
  (ite (<= (seq.len s) 1) s (let ((h (div (seq.len s) 2))) (merge (sort (seq.extract s 0 h)) (sort (seq.extract s h (- (seq.len s) h)))))))
(declare-const s (Seq Int))
(assert (distinct (seq.len (sort s)) (seq.len s)))
(check-sat)
