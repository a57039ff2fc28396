; A quicksort that keeps only what is strictly below or above its pivot can lose cells.
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec len ((l L)) Int (match l ((nil 0) ((cons h t) (+ 1 (len t))))))
(define-fun-rec low ((p Int) (l L)) L (match l ((nil nil) ((cons h t) (ite (< h p) (cons h (low p t)) (low p t))))))
(define-fun-rec high ((p Int) (l L)) L (match l ((nil nil) ((cons h t) (ite (> h p) (cons h (high p t)) (high p t))))))
(declare-const l L) (declare-const p Int)
(assert (distinct (+ (len (low p l)) (len (high p l))) (len l)))
(check-sat)
