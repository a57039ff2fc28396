; A recursive count is the bag's.
(declare-const s (Seq Int))
(declare-const x Int)
(define-fun-rec copies ((z (Seq Int)) (v Int)) Int (ite (= z (as seq.empty (Seq Int))) 0 (+ (ite (= (seq.nth z 0) v) 1 0) (copies (seq.extract z 1 (seq.len z)) v))))
(assert (not (= (copies s x) (bag.count x (seq.bagof s)))))
(check-sat)
