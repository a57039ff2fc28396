; Lengths add, by induction.
(declare-datatype Lst ((nil) (cons (head Int) (tail Lst))))
(define-fun-rec size ((z Lst)) Int (ite ((_ is nil) z) 0 (+ 1 (size (tail z)))))
(define-fun-rec join ((z Lst) (w Lst)) Lst (ite ((_ is nil) z) w (cons (head z) (join (tail z) w))))
(assert (not (forall ((z Lst) (w Lst)) (= (size (join z w)) (+ (size z) (size w))))))
(check-sat)
