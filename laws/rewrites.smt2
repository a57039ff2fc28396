; Equations that lowering uses from left to right, the first that fits. What does not depend on where cells lie is
; taken through the operators that only move them, so that it never meets a shift.

; A map goes to both parts of a concatenation.
(define-rewrite map-of-concat ((f (Array X Y)) (s (Seq X)) (t (Seq X)))
  (seq.map f (seq.++ s t))
  (seq.++ (seq.map f s) (seq.map f t)))

; A map goes inside a reversal.
(define-rewrite map-of-rev ((f (Array X Y)) (s (Seq X)))
  (seq.map f (seq.rev s))
  (seq.rev (seq.map f s)))

; A map goes to both cases of a choice.
(define-rewrite map-of-ite ((f (Array X Y)) (c Bool) (s (Seq X)) (t (Seq X)))
  (seq.map f (ite c s t))
  (ite c (seq.map f s) (seq.map f t)))

; A map of no cells has none.
(define-rewrite map-of-empty ((f (Array X Y)))
  (seq.map f (as seq.empty (Seq X)))
  (as seq.empty (Seq Y)))

; A map of one cell is its image.
(define-rewrite map-of-unit ((f (Array X Y)) (x X))
  (seq.map f (seq.unit x))
  (seq.unit (f x)))

; Two maps are one.
(define-rewrite map-of-map ((g (Array Y Z)) (f (Array X Y)) (s (Seq X)))
  (seq.map g (seq.map f s))
  (seq.map (lambda ((x X)) (g (f x))) s))

; A filter goes to both parts of a concatenation.
(define-rewrite filter-of-concat ((p (Array X Bool)) (s (Seq X)) (t (Seq X)))
  (seq.filter p (seq.++ s t))
  (seq.++ (seq.filter p s) (seq.filter p t)))

; A filter goes inside a reversal.
(define-rewrite filter-of-rev ((p (Array X Bool)) (s (Seq X)))
  (seq.filter p (seq.rev s))
  (seq.rev (seq.filter p s)))

; A filter goes to both cases of a choice.
(define-rewrite filter-of-ite ((p (Array X Bool)) (c Bool) (s (Seq X)) (t (Seq X)))
  (seq.filter p (ite c s t))
  (ite c (seq.filter p s) (seq.filter p t)))

; A filter of no cells has none.
(define-rewrite filter-of-empty ((p (Array X Bool)))
  (seq.filter p (as seq.empty (Seq X)))
  (as seq.empty (Seq X)))

; A filter keeps one cell or drops it.
(define-rewrite filter-of-unit ((p (Array X Bool)) (x X))
  (seq.filter p (seq.unit x))
  (ite (p x) (seq.unit x) (as seq.empty (Seq X))))

; A filter goes inside a map.
(define-rewrite filter-of-map ((p (Array Y Bool)) (f (Array X Y)) (s (Seq X)))
  (seq.filter p (seq.map f s))
  (seq.map f (seq.filter (lambda ((x X)) (p (f x))) s)))

; Two filters are one.
(define-rewrite filter-of-filter ((q (Array X Bool)) (p (Array X Bool)) (s (Seq X)))
  (seq.filter q (seq.filter p s))
  (seq.filter (lambda ((x X)) (and (p x) (q x))) s))

; The sum of a concatenation is that of its parts.
(define-rewrite sum-of-concat ((s (Seq N)) (t (Seq N)))
  (seq.sum (seq.++ s t))
  (+ (seq.sum s) (seq.sum t)))

; The sum of a choice is that of the case.
(define-rewrite sum-of-ite ((c Bool) (s (Seq N)) (t (Seq N)))
  (seq.sum (ite c s t))
  (ite c (seq.sum s) (seq.sum t)))

; A reversal keeps the sum.
(define-rewrite sum-of-rev ((s (Seq N)))
  (seq.sum (seq.rev s))
  (seq.sum s))

; No cell adds nothing to the sum.
(define-rewrite sum-of-empty ()
  (seq.sum (as seq.empty (Seq N)))
  0)

; One cell is the whole sum.
(define-rewrite sum-of-unit ((x N))
  (seq.sum (seq.unit x))
  x)

; Moving a range keeps its sum.
(define-rewrite sum-of-array ((a (Array Int N)) (lo Int) (hi Int))
  (seq.sum (seq.of_array a lo hi))
  (array.sum a lo hi))

; The bag of a concatenation is that of its parts.
(define-rewrite bagof-of-concat ((s (Seq X)) (t (Seq X)))
  (seq.bagof (seq.++ s t))
  (bag.union_disjoint (seq.bagof s) (seq.bagof t)))

; The bag of a choice is that of the case.
(define-rewrite bagof-of-ite ((c Bool) (s (Seq X)) (t (Seq X)))
  (seq.bagof (ite c s t))
  (ite c (seq.bagof s) (seq.bagof t)))

; A reversal keeps the bag.
(define-rewrite bagof-of-rev ((s (Seq X)))
  (seq.bagof (seq.rev s))
  (seq.bagof s))

; No cell adds nothing to the bag.
(define-rewrite bagof-of-empty ()
  (seq.bagof (as seq.empty (Seq X)))
  (as bag.empty (Bag X)))

; One cell is the whole bag.
(define-rewrite bagof-of-unit ((x X))
  (seq.bagof (seq.unit x))
  (bag.singleton x))

; Moving a range keeps its bag.
(define-rewrite bagof-of-array ((a (Array Int X)) (lo Int) (hi Int))
  (seq.bagof (seq.of_array a lo hi))
  (array.bagof a lo hi))

; A cell that a filter drops adds zero.
(define-rewrite sum-of-filter ((p (Array N Bool)) (s (Seq N)))
  (seq.sum (seq.filter p s))
  (seq.sum (seq.map (lambda ((x N)) (ite (p x) x 0)) s)))

; A filter goes outside the bag.
(define-rewrite bagof-of-filter ((p (Array X Bool)) (s (Seq X)))
  (seq.bagof (seq.filter p s))
  (bag.filter p (seq.bagof s)))

; A sum over the cells that are kept needs no place for them.
(define-rewrite sum-of-map-of-filter ((f (Array X N)) (p (Array X Bool)) (s (Seq X)))
  (seq.sum (seq.map f (seq.filter p s)))
  (bag.sum f (seq.bagof (seq.filter p s))))

; Nor does a bag.
(define-rewrite bagof-of-map-of-filter ((f (Array X Y)) (p (Array X Bool)) (s (Seq X)))
  (seq.bagof (seq.map f (seq.filter p s)))
  (bag.map f (seq.bagof (seq.filter p s))))

; A patch takes the place of the first occurrence.
(define-rewrite replace ((s (Seq X)) (old (Seq X)) (new (Seq X)))
  (seq.replace s old new)
  (let ((at (seq.indexof s old 0)))
    (ite (<= 0 at) (seq.++ (seq.extract s 0 at) new (seq.extract s (+ at (seq.len old)) (seq.len s))) s)))

; To replace one cell by none is to filter.
(define-rewrite remove-all ((s (Seq X)) (old X))
  (seq.replace_all s (seq.unit old) (as seq.empty (Seq X)))
  (seq.filter (lambda ((x X)) (not (= x old))) s))

; To replace one cell by one is to map.
(define-rewrite swap-all ((s (Seq X)) (old X) (new X))
  (seq.replace_all s (seq.unit old) (seq.unit new))
  (seq.map (lambda ((x X)) (ite (= x old) new x)) s))

; A cell is in a concatenation if it is in a part.
(define-rewrite concat-contains ((s (Seq X)) (t (Seq X)) (x X))
  (seq.contains (seq.++ s t) (seq.unit x))
  (or (seq.contains s (seq.unit x)) (seq.contains t (seq.unit x))))

; A reversal keeps the cells.
(define-rewrite rev-contains ((s (Seq X)) (x X))
  (seq.contains (seq.rev s) (seq.unit x))
  (seq.contains s (seq.unit x)))

; A cell is in a filter if it passes.
(define-rewrite filter-contains ((p (Array X Bool)) (s (Seq X)) (x X))
  (seq.contains (seq.filter p s) (seq.unit x))
  (and (p x) (seq.contains s (seq.unit x))))

; No element weighs nothing.
(define-rewrite weight-of-empty ((f (Array X N)))
  (any.sum f (as any.empty (Any X)))
  0)

; One element has its own weight.
(define-rewrite weight-of-singleton ((f (Array X N)) (x X))
  (any.sum f (any.singleton x))
  (f x))

; Weights add up over a disjoint union.
(define-rewrite weight-of-union ((f (Array X N)) (a (Bag X)) (b (Bag X)))
  (bag.sum f (bag.union_disjoint a b))
  (+ (bag.sum f a) (bag.sum f b)))

; The weight of a choice is that of the case.
(define-rewrite weight-of-ite ((f (Array X N)) (c Bool) (a (Any X)) (b (Any X)))
  (any.sum f (ite c a b))
  (ite c (any.sum f a) (any.sum f b)))

; A set weighs the same as a bag.
(define-rewrite weight-of-set ((f (Array X N)) (s (Set X)))
  (bag.sum f (bag.from_set s))
  (set.sum f s))

; An element that a filter drops weighs zero.
(define-rewrite weight-of-filter ((f (Array X N)) (p (Array X Bool)) (c (Any X)))
  (any.sum f (any.filter p c))
  (any.sum (lambda ((x X)) (ite (p x) (f x) 0)) c))

; Each element is weighed by its image.
(define-rewrite weight-of-map ((f (Array Y N)) (g (Array X Y)) (b (Bag X)))
  (bag.sum f (bag.map g b))
  (bag.sum (lambda ((x X)) (f (g x))) b))

; The bag of a row weighs what its cells do.
(define-rewrite weight-of-row ((f (Array X N)) (s (Row X)))
  (bag.sum f (row.bagof s))
  (row.sum (row.map f s)))

; The bag of a range weighs what its cells do.
(define-rewrite weight-of-cells ((f (Array X N)) (a (Array Int X)) (lo Int) (hi Int))
  (bag.sum f (array.bagof a lo hi))
  (array.sum (lambda ((i Int)) (f (a i))) lo hi))

; A set of indices is weighed along its range.
(define-rewrite weight-of-indices ((f (Array Int N)) (p (Array Int Bool)) (lo Int) (hi Int))
  (set.sum f (array.indices p lo hi))
  (array.sum (lambda ((i Int)) (ite (p i) (f i) 0)) lo hi))

; So is a range of integers.
(define-rewrite weight-of-range ((f (Array Int N)) (lo Int) (hi Int))
  (set.sum f (set.range lo hi))
  (array.sum f lo (+ hi 1)))

; The images of a range of integers are the cells of an array.
(define-rewrite map-of-range ((f (Array Int Y)) (lo Int) (hi Int))
  (bag.map f (bag.from_set (set.range lo hi)))
  (array.bagof f lo (+ hi 1)))

; Sizes add up over a disjoint union.
(define-rewrite card-of-union ((a (Bag X)) (b (Bag X)))
  (bag.card (bag.union_disjoint a b))
  (+ (bag.card a) (bag.card b)))

; A map keeps the size of a bag.
(define-rewrite card-of-map ((f (Array X Y)) (b (Bag X)))
  (bag.card (bag.map f b))
  (bag.card b))

; The cells that pass a test are counted along their sequence.
(define-rewrite card-of-filter ((p (Array X Bool)) (s (Seq X)))
  (bag.card (bag.filter p (seq.bagof s)))
  (seq.len (seq.filter p s)))

; A row has as many elements as cells.
(define-rewrite card-of-row ((s (Row X)))
  (bag.card (row.bagof s))
  (row.len s))

; A tree has as many labels as nodes.
(define-rewrite card-of-tree ((t (Tree X)))
  (bag.card (tree.bagof t))
  (tree.size t))

; A range has as many elements as cells.
(define-rewrite card-of-cells ((a (Array Int X)) (lo Int) (hi Int))
  (bag.card (array.bagof a lo hi))
  (array.sum (lambda ((i Int)) 1) lo hi))

; A range of integers includes both ends.
(define-rewrite card-of-range ((lo Int) (hi Int))
  (set.card (set.range lo hi))
  (array.sum (lambda ((i Int)) 1) lo (+ hi 1)))

; A set of indices is counted along its range.
(define-rewrite card-of-indices ((p (Array Int Bool)) (lo Int) (hi Int))
  (set.card (array.indices p lo hi))
  (array.count p lo hi))

; The bag of a sequence is empty if the sequence is.
(define-rewrite empty-bagof ((s (Seq X)))
  (bag.is_empty (seq.bagof s))
  (<= (seq.len s) 0))
