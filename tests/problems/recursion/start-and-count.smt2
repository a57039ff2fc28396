; So is one that is given a start and a count.
(declare-const k Int)
(declare-const n Int)
(declare-const a (Array Int Int))
(define-fun-rec run ((c Int) (left Int)) Int (ite (> left 0) (+ (select a c) (run (+ c 1) (- left 1))) 0))
(assert (not (= (run k n) (array.sum a k (+ k n)))))
(check-sat)
