; The total of two lists, one after the other.
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-const p L)
(declare-const q L)
(define-fun-rec Su ((l L)) Int (ite ((_ is nil) l) 0 (+ (hd l) (Su (tl l)))))
(define-fun-rec App ((l L) (m L)) L (ite ((_ is nil) l) m (cons (hd l) (App (tl l) m))))
(assert (not (= (Su (App p q)) (+ (Su p) (Su q)))))
(check-sat)
