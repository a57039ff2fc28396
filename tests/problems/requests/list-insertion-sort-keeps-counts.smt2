; Insertion sort keeps how often each value occurs.
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec times ((v Int) (l L)) Int (ite (= l nil) 0 (+ (ite (= (hd l) v) 1 0) (times v (tl l)))))
(define-fun-rec put ((x Int) (l L)) L (ite (= l nil) (cons x nil) (ite (<= x (hd l)) (cons x l) (cons (hd l) (put x (tl l))))))
(define-fun-rec sort ((l L)) L (ite (= l nil) nil (put (hd l) (sort (tl l)))))
(assert (not (forall ((v Int) (l L)) (= (times v (sort l)) (times v l)))))
(check-sat)
