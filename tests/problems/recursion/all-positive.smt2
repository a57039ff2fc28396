; A recursive conjunction bounds the sum.
(define-fun-rec upto ((z (Array Int Int)) (c Int)) Int (ite (<= c 0) 0 (+ (upto z (- c 1)) (select z (- c 1)))))
(declare-const n Int)
(declare-const a (Array Int Int))
(define-fun-rec good ((z (Array Int Int)) (c Int)) Bool (=> (> c 0) (and (> (select z (- c 1)) 0) (good z (- c 1)))))
(assert (good a n))
(assert (not (>= (upto a n) n)))
(check-sat)
