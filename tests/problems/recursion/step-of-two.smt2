; Nor is a step of two.
(declare-const n Int)
(declare-const a (Array Int Int))
(define-fun-rec hop ((c Int)) Int (ite (<= c 0) 0 (+ (select a (- c 1)) (hop (- c 2)))))
(assert (not (= (hop n) (array.sum a 0 n))))
(check-sat)
