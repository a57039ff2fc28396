; A recursive sum splits anywhere.
(declare-const i Int)
(declare-const j Int)
(declare-const k Int)
(declare-const a (Array Int Int))
(define-fun-rec part ((z (Array Int Int)) (lo Int) (hi Int)) Int (ite (< lo hi) (+ (part z lo (- hi 1)) (select z (- hi 1))) 0))
(assert (<= i j k))
(assert (not (= (part a i k) (+ (part a i j) (part a j k)))))
(check-sat)
