; A list of a given length.
(declare-datatype Lst ((nil) (cons (head Int) (tail Lst))))
(define-fun-rec size ((z Lst)) Int (ite ((_ is nil) z) 0 (+ 1 (size (tail z)))))
(declare-const l Lst)
(assert (= (size l) 6))
(check-sat)
