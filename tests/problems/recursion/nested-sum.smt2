; A sum of row sums of non-negative cells is not negative.
(define-fun-rec upto ((z (Array Int Int)) (c Int)) Int (ite (<= c 0) 0 (+ (upto z (- c 1)) (select z (- c 1)))))
(declare-const k Int)
(declare-const n Int)
(declare-const grid (Array Int (Array Int Int)))
(define-fun-rec rows ((c Int)) Int (ite (<= c 0) 0 (+ (rows (- c 1)) (upto (select grid (- c 1)) k))))
(assert (forall ((v Int) (w Int)) (>= (select (select grid v) w) 0)))
(assert (not (>= (rows n) 0)))
(check-sat)
