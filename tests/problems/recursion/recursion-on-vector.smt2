; A recursive sum over a vector.
(declare-const vec (Vec Int))
(define-fun-rec add ((z (Vec Int)) (c Int)) Int (ite (>= c (vec.end z)) 0 (+ (vec.get z c) (add z (+ c 1)))))
(assert (not (= (add vec (vec.fst vec)) (vec.sum vec))))
(check-sat)
