; A list of positive numbers has a sum of at least its length.
(declare-datatype Lst ((nil) (cons (head Int) (tail Lst))))
(define-fun-rec size ((z Lst)) Int (ite ((_ is nil) z) 0 (+ 1 (size (tail z)))))
(declare-const l Lst)
(define-fun-rec add ((z Lst)) Int (ite ((_ is nil) z) 0 (+ (head z) (add (tail z)))))
(define-fun-rec good ((z Lst)) Bool (or ((_ is nil) z) (and (> (head z) 0) (good (tail z)))))
(assert (good l))
(assert (not (>= (add l) (size l))))
(check-sat)
