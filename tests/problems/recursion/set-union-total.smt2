; A sum by choice over a union.
(declare-const a (Array Int Int))
(declare-const A (Set Int))
(declare-const B (Set Int))
(define-fun-rec weight ((Z (Set Int))) Int (ite (set.is_empty Z) 0 (let ((v (set.choose Z))) (+ (select a v) (weight (set.minus Z (set.singleton v)))))))
(assert (not (= (+ (weight (set.union A B)) (weight (set.inter A B))) (+ (weight A) (weight B)))))
(check-sat)
