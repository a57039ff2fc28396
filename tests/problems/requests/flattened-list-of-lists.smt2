; A list of lists, joined, is as long as its lists together.
(declare-datatypes ((L 0) (LL 0)) (((nil) (cons (hd Int) (tl L))) ((none) (more (row L) (rows LL)))))
(define-fun-rec len ((l L)) Int (ite (= l nil) 0 (+ 1 (len (tl l)))))
(define-fun-rec app ((a L) (b L)) L (ite (= a nil) b (cons (hd a) (app (tl a) b))))
(define-fun-rec flat ((r LL)) L (ite (= r none) nil (app (row r) (flat (rows r)))))
(define-fun-rec lens ((r LL)) Int (ite (= r none) 0 (+ (len (row r)) (lens (rows r)))))
(assert (not (forall ((r LL)) (= (len (flat r)) (lens r)))))
(check-sat)
