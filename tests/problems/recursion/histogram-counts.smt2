; A histogram by recursion holds the counts.
(declare-const n Int)
(declare-const x Int)
(declare-const a (Array Int Int))
(define-fun-rec hist ((c Int)) (Array Int Int) (ite (<= c 0) ((as const (Array Int Int)) 0) (store (hist (- c 1)) (select a (- c 1)) (+ 1 (select (hist (- c 1)) (select a (- c 1)))))))
(assert (not (>= (select (hist n) x) 0)))
(check-sat)
