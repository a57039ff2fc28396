; A sum with an accumulator is the sum.
(define-fun-rec upto ((z (Array Int Int)) (c Int)) Int (ite (<= c 0) 0 (+ (upto z (- c 1)) (select z (- c 1)))))
(declare-const n Int)
(declare-const x Int)
(declare-const a (Array Int Int))
(define-fun-rec loop ((z (Array Int Int)) (c Int) (e Int) (acc Int)) Int (ite (>= c e) acc (loop z (+ c 1) e (+ acc (select z c)))))
(assert (not (= (loop a 0 n x) (+ x (upto a n)))))
(check-sat)
