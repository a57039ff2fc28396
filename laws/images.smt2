; Facts about images: `(bag.map key points)` counts, for each element, the points that have it as their key.

; A point is counted under its key.
(define-law counted ((key (Array X Y)) (points (Bag X)) (p X))
  (<= (bag.count p points) (bag.count (key p) (bag.map key points))))

; As many elements pass a test as there are points whose keys do.
(define-law pull-back ((key (Array X Y)) (points (Bag X)) (test (Array Y Bool)))
  (= (bag.card (bag.filter test (bag.map key points)))
     (@total ((x X)) (ite (test (key x)) (bag.count x points) 0))))

; What holds of every cell of a range holds of every element of its bag.
(define-law elements ((key (Array Int Y)) (lo Int) (hi Int) (p (Array Y Bool)))
  (=> (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (p (key i))))
      (forall ((y Y)) (or (<= (bag.count y (array.bagof key lo hi)) 0) (p y)))))

; No element is counted twice, unless two points have one key or a point counts twice.
(define-law collision ((key (Array X Y)) (points (Bag X)))
  (exists ((p X) (q X))
    (or (forall ((y Y)) (<= (bag.count y (bag.map key points)) 1))
        (and (distinct p q) (= (key p) (key q)) (bag.member p points) (bag.member q points))
        (< 1 (bag.count p points)))))

; Two images have no element in common, unless a point of each has the same key.
(define-law overlap ((f (Array X Y)) (a (Bag X)) (g (Array Z Y)) (b (Bag Z)))
  (exists ((p X) (q Z))
    (or (forall ((y Y)) (or (<= (bag.count y (bag.map f a)) 0) (<= (bag.count y (bag.map g b)) 0)))
        (and (= (f p) (g q)) (bag.member p a) (bag.member q b)))))

; Two ranges with one bag are equal, or each has the other's cell at the first difference somewhere after it.
(define-law first-difference ((a (Array Int Y)) (lo Int) (hi Int) (b (Array Int Y)) (from Int) (to Int))
  (exists ((first Int) (p Int) (q Int))
    (=> (= (array.bagof a lo hi) (array.bagof b from to))
        (or (forall ((i Int)) (=> (and (<= 0 i) (< i (- hi lo))) (= (a (+ lo i)) (b (+ from i)))))
            (and (<= 0 first) (distinct (a (+ lo first)) (b (+ from first)))
                 (<= (+ first 1) p) (< p (- hi lo)) (= (a (+ lo p)) (b (+ from first)))
                 (<= (+ first 1) q) (< q (- hi lo)) (= (a (+ lo first)) (b (+ from q))))))))
