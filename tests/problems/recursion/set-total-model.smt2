; It takes a given value.
(declare-const a (Array Int Int))
(declare-const A (Set Int))
(define-fun-rec weight ((Z (Set Int))) Int (ite (set.is_empty Z) 0 (let ((v (set.choose Z))) (+ (select a v) (weight (set.minus Z (set.singleton v)))))))
(assert (= (set.card A) 4))
(assert (= (weight A) 9))
(check-sat)
