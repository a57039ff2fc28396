; Facts that rearrange a total.

; A total of totals is the same by rows and by columns.
(define-law order-of-summation ((rows (Array X Bool)) (columns (Array Y Bool)) (e (Array X (Array Y Int))))
  (=> (@finite ((x X)) (ite (rows x) 1 0))
      (forall ((x X)) (=> (rows x) (@finite ((y Y)) (ite (columns y) (e x y) 0))))
      (and (@finite ((y Y)) (ite (columns y) (@total ((x X)) (ite (rows x) (e x y) 0)) 0))
           (= (@total ((x X)) (ite (rows x) (@total ((y Y)) (ite (columns y) (e x y) 0)) 0))
              (@total ((y Y)) (ite (columns y) (@total ((x X)) (ite (rows x) (e x y) 0)) 0))))))

; Totals of totals whose cells are equal are equal.
(define-law equal-grand-totals ((rows (Array X Bool)) (columns (Array Y Bool))
                                (f (Array X (Array Y Int))) (g (Array X (Array Y Int))))
  (=> (@finite ((x X)) (ite (rows x) 1 0))
      (@finite ((y Y)) (ite (columns y) 1 0))
      (forall ((x X) (y Y)) (=> (rows x) (columns y) (= (f x y) (g x y))))
      (= (@total ((x X)) (ite (rows x) (@total ((y Y)) (ite (columns y) (f x y) 0)) 0))
         (@total ((x X)) (ite (rows x) (@total ((y Y)) (ite (columns y) (g x y) 0)) 0)))))

; Classes within a whole weigh no more than it if they are disjoint, no less if they cover it, and the same if both.
(define-law classes-of-a-whole ((rows (Array X Bool)) (class (Array X (Array Y Bool)))
                                (whole (Array Y Bool)) (w (Array Y Int)))
  (=> (@finite ((x X)) (ite (rows x) 1 0))
      (@finite ((y Y)) (ite (whole y) 1 0))
      (forall ((x X) (y Y)) (=> (rows x) (class x y) (whole y)))
      (let ((excess (- (@total ((x X)) (ite (rows x) (@total ((y Y)) (ite (class x y) (w y) 0)) 0))
                       (@total ((y Y)) (ite (whole y) (w y) 0)))))
        (and (=> (forall ((p X) (q X) (y Y)) (=> (rows p) (rows q) (class p y) (class q y) (= p q)))
                 (and (=> (forall ((y Y)) (=> (whole y) (<= 0 (w y)))) (<= excess 0))
                      (=> (forall ((y Y)) (=> (whole y) (exists ((x X)) (and (rows x) (class x y))))) (= excess 0))))
             (=> (forall ((y Y)) (=> (whole y) (exists ((x X)) (and (rows x) (class x y)))))
                 (forall ((y Y)) (=> (whole y) (<= 0 (w y))))
                 (<= 0 excess))))))

; A table that takes one domain into another without repeats needs as much room, and keeps a total if it has no more.
(define-law through-a-table ((to (Array X Y)) (a (Array X Bool)) (f (Array X Int)) (b (Array Y Bool)) (g (Array Y Int)))
  (=> (@finite ((y Y)) (ite (b y) 1 0))
      (forall ((x X)) (=> (a x) (b (to x))))
      (forall ((p X) (q X)) (=> (a p) (a q) (= (to p) (to q)) (= p q)))
      (let ((spare (- (@total ((y Y)) (ite (b y) 1 0)) (@total ((x X)) (ite (a x) 1 0)))))
        (and (<= 0 spare)
             (=> (= spare 0)
                 (forall ((x X)) (=> (a x) (= (f x) (g (to x)))))
                 (= (@total ((x X)) (ite (a x) (f x) 0)) (@total ((y Y)) (ite (b y) (g y) 0))))))))

; A domain that has a point has one at most at the mean, and one at least at the mean.
(define-law around-the-mean ((inside (Array X Bool)) (e (Array X Int)))
  (exists ((p X) (q X))
    (=> (@finite ((x X)) (ite (inside x) 1 0))
        (let ((size (@total ((x X)) (ite (inside x) 1 0))) (total (@total ((x X)) (ite (inside x) (e x) 0))))
          (or (= size 0) (and (inside p) (inside q) (<= (* size (e p)) total) (<= total (* size (e q)))))))))
