; Merge sort on lists, which deals the cells out in turn, keeps the length.
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec len ((l L)) Int (ite (= l nil) 0 (+ 1 (len (tl l)))))
(define-fun-rec evens ((l L)) L (ite (or (= l nil) (= (tl l) nil)) l (cons (hd l) (evens (tl (tl l))))))
(define-fun-rec odds ((l L)) L (ite (or (= l nil) (= (tl l) nil)) nil (cons (hd (tl l)) (odds (tl (tl l))))))
(define-fun-rec merge ((a L) (b L)) L
  (ite (= a nil) b (ite (= b nil) a (ite (<= (hd a) (hd b)) (cons (hd a) (merge (tl a) b)) (cons (hd b) (merge a (tl b)))))))
(define-fun-rec sort ((l L)) L (ite (or (= l nil) (= (tl l) nil)) l (merge (sort (evens l)) (sort (odds l)))))
(declare-const l L)
(assert (distinct (len (sort l)) (len l)))
(check-sat)
