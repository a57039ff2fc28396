; A member of a list is in its set.
(declare-datatype Lst ((nil) (cons (head Int) (tail Lst))))
(define-fun-rec size ((z Lst)) Int (ite ((_ is nil) z) 0 (+ 1 (size (tail z)))))
(declare-const x Int)
(declare-const l Lst)
(define-fun-rec in ((z Lst) (v Int)) Bool (and ((_ is cons) z) (or (= (head z) v) (in (tail z) v))))
(define-fun-rec keys ((z Lst)) (Set Int) (ite ((_ is nil) z) (as set.empty (Set Int)) (set.insert (head z) (keys (tail z)))))
(assert (not (and (= (in l x) (set.member x (keys l))) (<= (set.card (keys l)) (size l)))))
(check-sat)
