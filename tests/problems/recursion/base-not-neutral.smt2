; A base case that is not zero is added once.
(declare-const n Int)
(declare-const a (Array Int Int))
(define-fun-rec from ((c Int)) Int (ite (<= c 0) 5 (+ (select a (- c 1)) (from (- c 1)))))
(assert (not (= (from n) (+ 5 (array.sum a 0 n)))))
(check-sat)
