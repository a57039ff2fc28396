; Listing a set from its least member gives its members and its sum.
(define-fun-rec listed ((s (Set Int))) (Seq Int)
  (ite (set.is_empty s) (as seq.empty (Seq Int)) (seq.++ (seq.unit (set.min s)) (listed (set.minus s (set.singleton (set.min s)))))))
(declare-const s (Set Int)) (declare-const x Int)
(assert (not (and (= (seq.contains (listed s) (seq.unit x)) (set.member x s)) (= (seq.sum (listed s)) (set.sum (lambda ((y Int)) y) s)))))
(check-sat)
