; A count over a list is at most its length.
(declare-datatype Lst ((nil) (cons (head Int) (tail Lst))))
(define-fun-rec size ((z Lst)) Int (ite ((_ is nil) z) 0 (+ 1 (size (tail z)))))
(declare-const x Int)
(declare-const l Lst)
(define-fun-rec copies ((z Lst) (v Int)) Int (match z ((nil 0) ((cons h rest) (+ (ite (= h v) 1 0) (copies rest v))))))
(assert (not (<= (copies l x) (size l))))
(check-sat)
