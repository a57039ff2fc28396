; Quicksort on sequences keeps the length and the bag.
(define-fun-rec sort ((s (Seq Int))) (Seq Int)
  (ite (= (seq.len s) 0) s
    (let ((p (seq.nth s 0)) (rest (seq.extract s 1 (- (seq.len s) 1))))
      (seq.++ (sort (seq.filter (lambda ((x Int)) (< x p)) rest)) (seq.unit p) (sort (seq.filter (lambda ((x Int)) (>= x p)) rest))))))
(declare-const s (Seq Int))
(assert (not (and (= (seq.len (sort s)) (seq.len s)) (= (seq.bagof (sort s)) (seq.bagof s)))))
(check-sat)
