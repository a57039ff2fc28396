; Quicksort on lists keeps the bag.
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec elems ((l L)) (Bag Int) (match l ((nil (as bag.empty (Bag Int))) ((cons h t) (bag.union_disjoint (bag h 1) (elems t))))))
(define-fun-rec app ((a L) (b L)) L (match a ((nil b) ((cons h t) (cons h (app t b))))))
(define-fun-rec keep ((low Bool) (p Int) (l L)) L (match l ((nil nil) ((cons h t) (ite (= low (< h p)) (cons h (keep low p t)) (keep low p t))))))
(define-fun-rec sort ((l L)) L (match l ((nil nil) ((cons h t) (app (sort (keep true h t)) (cons h (sort (keep false h t))))))))
(declare-const l L)
(assert (distinct (elems (sort l)) (elems l)))
(check-sat)
