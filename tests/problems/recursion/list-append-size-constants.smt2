; The same, of constants.
(declare-datatype Lst ((nil) (cons (head Int) (tail Lst))))
(define-fun-rec size ((z Lst)) Int (ite ((_ is nil) z) 0 (+ 1 (size (tail z)))))
(define-fun-rec join ((z Lst) (w Lst)) Lst (ite ((_ is nil) z) w (cons (head z) (join (tail z) w))))
(declare-const l Lst)
(declare-const m Lst)
(assert (not (= (size (join l m)) (+ (size l) (size m)))))
(check-sat)
