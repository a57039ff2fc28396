; Listing a tree into an accumulator gives as many cells as it has nodes.
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-datatype T ((leaf) (node (left T) (key Int) (right T))))
(define-fun-rec len ((l L)) Int (ite (= l nil) 0 (+ 1 (len (tl l)))))
(define-fun-rec size ((t T)) Int (ite (= t leaf) 0 (+ (size (left t)) 1 (size (right t)))))
(define-fun-rec walk ((t T) (acc L)) L (ite (= t leaf) acc (walk (left t) (cons (key t) (walk (right t) acc)))))
(declare-const t T)
(assert (distinct (len (walk t nil)) (size t)))
(check-sat)
