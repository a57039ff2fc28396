; What operators mean. The checker of proofs knows them from here alone, and lowering takes one from here if it has no
; quicker way of its own. A property is what else holds of a term. docs/architecture.md has the syntax.

; A write changes one cell.
(define-operator select-store ((a (Array X E)) (i X) (v E) (j X))
  (select (store a i v) j)
  (ite (= j i) v (a j)))

; A constant array has one value.
(define-operator select-const ((v E) (j X))
  (select ((as const (Array X E)) v) j)
  v)

; A choice of arrays is read case by case.
(define-operator select-ite ((c Bool) (a (Array X E)) (b (Array X E)) (j X))
  (select (ite c a b) j)
  (ite c (a j) (b j)))

; Arrays are equal if their cells are.
(define-operator equal-arrays ((a (Array X E)) (b (Array X E)))
  (= a b)
  (forall ((x X)) (= (a x) (b x))))

; Two arrays agree from one index to another, both included.
(define-operator eqrange ((a (Array Int E)) (b (Array Int E)) (lo Int) (hi Int))
  (eqrange a b lo hi)
  (forall ((i Int)) (=> (and (<= lo i) (<= i hi)) (= (a i) (b i)))))

; A minimum is a cell, and no cell is less.
(define-operator has-min ((a (Array X N)) (m N))
  (array.has_min a m)
  (and (forall ((x X)) (<= m (a x))) (exists ((x X)) (= (a x) m))))

; A maximum is a cell, and no cell is greater.
(define-operator has-max ((a (Array X N)) (m N))
  (array.has_max a m)
  (and (forall ((x X)) (<= (a x) m)) (exists ((x X)) (= (a x) m))))

; Finitely many cells are not zero, and they add up to the sum.
(define-operator has-sum ((a (Array X N)) (s N))
  (array.has_sum a s)
  (and (@finite ((x X)) (a x)) (= (@total ((x X)) (a x)) s)))

; The sum of a range leaves out the cells beside it.
(define-operator array-sum ((a (Array Int N)) (lo Int) (hi Int))
  (array.sum a lo hi)
  (@total ((i Int)) (ite (and (<= lo i) (< i hi)) (a i) 0)))

; A range is finite.
(define-property finite-range ((a (Array Int N)) (lo Int) (hi Int))
  (array.sum a lo hi)
  (@finite ((i Int)) (ite (and (<= lo i) (< i hi)) (a i) 0)))

; A window is the sum of its range.
(define-operator window ((a (Array Int N)) (lo Int) (hi Int))
  (@window a lo hi)
  (array.sum a lo hi))

; A prefix sum runs from zero, up or down.
(define-operator prefix ((a (Array Int N)) (i Int))
  (@prefix a i)
  (- (array.sum a 0 i) (array.sum a i 0)))

; A count is a sum of ones.
(define-operator array-count ((p (Array Int Bool)) (lo Int) (hi Int))
  (array.count p lo hi)
  (array.sum (lambda ((i Int)) (ite (p i) 1 0)) lo hi))

; The empty set has no member.
(define-operator member-empty ((x X))
  (set.member x (as set.empty (Set X)))
  false)

; A singleton has one member.
(define-operator member-singleton ((x X) (y X))
  (set.member x (set.singleton y))
  (= x y))

; A union has the members of either set.
(define-operator member-union ((x X) (a (Set X)) (b (Set X)))
  (set.member x (set.union a b))
  (or (set.member x a) (set.member x b)))

; An intersection has the members of both sets.
(define-operator member-inter ((x X) (a (Set X)) (b (Set X)))
  (set.member x (set.inter a b))
  (and (set.member x a) (set.member x b)))

; A difference has the members of the first set alone.
(define-operator member-minus ((x X) (a (Set X)) (b (Set X)))
  (set.member x (set.minus a b))
  (and (set.member x a) (not (set.member x b))))

; A filter keeps the members that pass.
(define-operator member-filter ((x X) (p (Array X Bool)) (a (Set X)))
  (set.member x (set.filter p a))
  (and (set.member x a) (p x)))

; A map of a set has the keys of its bag.
(define-operator member-map ((x Y) (f (Array X Y)) (a (Set X)))
  (set.member x (set.map f a))
  (bag.member x (bag.map f (bag.from_set a))))

; The set of a bag has its members.
(define-operator member-to-set ((x X) (a (Bag X)))
  (set.member x (bag.to_set a))
  (bag.member x a))

; A range of integers includes both ends.
(define-operator member-range ((x Int) (lo Int) (hi Int))
  (set.member x (set.range lo hi))
  (and (<= lo x) (<= x hi)))

; That many integers lie from one end to the other.
(define-property size-of-range ((lo Int) (hi Int))
  (set.card (set.range lo hi))
  (= (set.card (set.range lo hi)) (ite (<= lo hi) (+ (- hi lo) 1) 0)))

; A set of indices has those of its range that pass.
(define-operator member-indices ((i Int) (p (Array Int Bool)) (lo Int) (hi Int))
  (set.member i (array.indices p lo hi))
  (and (<= lo i) (< i hi) (p i)))

; A choice of sets is read case by case.
(define-operator member-ite ((x X) (c Bool) (a (Set X)) (b (Set X)))
  (set.member x (ite c a b))
  (ite c (set.member x a) (set.member x b)))

; Sets are equal if their members are.
(define-operator equal-sets ((a (Set X)) (b (Set X)))
  (= a b)
  (forall ((x X)) (= (set.member x a) (set.member x b))))

; A subset has no other members.
(define-operator subset ((a (Set X)) (b (Set X)))
  (set.subset a b)
  (forall ((x X)) (=> (set.member x a) (set.member x b))))

; The size of a set counts its members.
(define-operator set-card ((a (Set X)))
  (set.card a)
  (@total ((x X)) (ite (set.member x a) 1 0)))

; A set is finite.
(define-property finite-set ((a (Set X)))
  (set.card a)
  (@finite ((x X)) (ite (set.member x a) 1 0)))

; A sum over a set weighs each member once.
(define-operator set-sum ((f (Array X N)) (a (Set X)))
  (set.sum f a)
  (@total ((x X)) (ite (set.member x a) (f x) 0)))

; A sum over a set is finite.
(define-property finite-set-sum ((f (Array X N)) (a (Set X)))
  (set.sum f a)
  (@finite ((x X)) (ite (set.member x a) (f x) 0)))

; A member of a bag is counted.
(define-operator bag-member ((x X) (a (Bag X)))
  (bag.member x a)
  (<= 1 (bag.count x a)))

; No count is negative.
(define-property natural-count ((x X) (a (Bag X)))
  (bag.count x a)
  (<= 0 (bag.count x a)))

; The empty bag counts nothing.
(define-operator count-empty ((x X))
  (bag.count x (as bag.empty (Bag X)))
  0)

; A singleton counts one element once.
(define-operator count-singleton ((x X) (y X))
  (bag.count x (bag.singleton y))
  (ite (= x y) 1 0))

; A negative number of copies is none.
(define-operator count-copies ((x X) (y X) (n Int))
  (bag.count x (bag y n))
  (ite (and (= x y) (<= 0 n)) n 0))

; A disjoint union adds the counts.
(define-operator count-union-disjoint ((x X) (a (Bag X)) (b (Bag X)))
  (bag.count x (bag.union_disjoint a b))
  (+ (bag.count x a) (bag.count x b)))

; A union has the greater count.
(define-operator count-union-max ((x X) (a (Bag X)) (b (Bag X)))
  (bag.count x (bag.union_max a b))
  (ite (<= (bag.count x a) (bag.count x b)) (bag.count x b) (bag.count x a)))

; An intersection has the lesser count.
(define-operator count-inter-min ((x X) (a (Bag X)) (b (Bag X)))
  (bag.count x (bag.inter_min a b))
  (ite (<= (bag.count x a) (bag.count x b)) (bag.count x a) (bag.count x b)))

; A difference stops at zero.
(define-operator count-difference-subtract ((x X) (a (Bag X)) (b (Bag X)))
  (bag.count x (bag.difference_subtract a b))
  (ite (<= (bag.count x b) (bag.count x a)) (- (bag.count x a) (bag.count x b)) 0))

; A removal takes all copies.
(define-operator count-difference-remove ((x X) (a (Bag X)) (b (Bag X)))
  (bag.count x (bag.difference_remove a b))
  (ite (<= (bag.count x b) 0) (bag.count x a) 0))

; The support of a bag counts each member once.
(define-operator count-setof ((x X) (a (Bag X)))
  (bag.count x (bag.setof a))
  (ite (bag.member x a) 1 0))

; So does the bag of a set.
(define-operator count-from-set ((x X) (a (Set X)))
  (bag.count x (bag.from_set a))
  (ite (set.member x a) 1 0))

; A filter keeps all copies of what passes.
(define-operator count-filter ((x X) (p (Array X Bool)) (a (Bag X)))
  (bag.count x (bag.filter p a))
  (ite (p x) (bag.count x a) 0))

; A map adds the counts of the elements with one key.
(define-operator count-map ((y Y) (f (Array X Y)) (a (Bag X)))
  (bag.count y (bag.map f a))
  (bag.card (bag.filter (lambda ((x X)) (= (f x) y)) a)))

; The bag of a range counts its cells.
(define-operator count-cells ((x X) (a (Array Int X)) (lo Int) (hi Int))
  (bag.count x (array.bagof a lo hi))
  (array.count (lambda ((i Int)) (= (a i) x)) lo hi))

; A choice of bags is read case by case.
(define-operator count-ite ((x X) (c Bool) (a (Bag X)) (b (Bag X)))
  (bag.count x (ite c a b))
  (ite c (bag.count x a) (bag.count x b)))

; Bags are equal if their counts are.
(define-operator equal-bags ((a (Bag X)) (b (Bag X)))
  (= a b)
  (forall ((x X)) (= (bag.count x a) (bag.count x b))))

; A part of a bag has no greater count.
(define-operator subbag ((a (Bag X)) (b (Bag X)))
  (bag.subbag a b)
  (forall ((x X)) (<= (bag.count x a) (bag.count x b))))

; The size of a bag adds its counts.
(define-operator bag-card ((a (Bag X)))
  (bag.card a)
  (@total ((x X)) (bag.count x a)))

; A bag is finite.
(define-property finite-bag ((a (Bag X)))
  (bag.card a)
  (@finite ((x X)) (bag.count x a)))

; A sum over a bag weighs each copy.
(define-operator bag-sum ((f (Array X N)) (a (Bag X)))
  (bag.sum f a)
  (@total ((x X)) (* (bag.count x a) (f x))))

; A sum over a bag is finite.
(define-property finite-bag-sum ((f (Array X N)) (a (Bag X)))
  (bag.sum f a)
  (@finite ((x X)) (* (bag.count x a) (f x))))

; Every member satisfies the predicate.
(define-operator all ((p (Array X Bool)) (c (Any X)))
  (any.all p c)
  (forall ((x X)) (=> (any.member x c) (p x))))

; Some member satisfies the predicate.
(define-operator some ((p (Array X Bool)) (c (Any X)))
  (any.some p c)
  (exists ((x X)) (and (any.member x c) (p x))))

; An empty collection has no member.
(define-operator is-empty ((c (Any X)))
  (any.is_empty c)
  (forall ((x X)) (not (any.member x c))))

; A singleton has size one.
(define-operator is-singleton ((c (Any X)))
  (any.is_singleton c)
  (= (any.card c) 1))

; Collections are in order if their nearest members are.
(define-operator all-below ((a (Any Int)) (b (Any Int)))
  (< a b)
  (or (any.is_empty a) (any.is_empty b) (< (any.max a) (any.min b))))

; Collections are in order if their nearest members are.
(define-operator all-at-most ((a (Any Int)) (b (Any Int)))
  (<= a b)
  (or (any.is_empty a) (any.is_empty b) (<= (any.max a) (any.min b))))

; An extended integer is the bottom, a number or the top.
(define-property three-ranks ((a ExtInt))
  (@rank a)
  (and (<= (- 1) (@rank a)) (<= (@rank a) 1)))

; The bottom has the lowest rank.
(define-operator rank-bottom ()
  (@rank ext.bottom)
  (- 1))

; The top has the highest rank.
(define-operator rank-top ()
  (@rank ext.top)
  1)

; A number has the middle rank.
(define-operator rank-number ((n Int))
  (@rank (@extended n))
  0)

; A number is itself.
(define-operator number-itself ((n Int))
  (@number (@extended n))
  n)

; A choice has the rank of its case.
(define-operator rank-ite ((c Bool) (a ExtInt) (b ExtInt))
  (@rank (ite c a b))
  (ite c (@rank a) (@rank b)))

; A choice has the number of its case.
(define-operator number-ite ((c Bool) (a ExtInt) (b ExtInt))
  (@number (ite c a b))
  (ite c (@number a) (@number b)))

; The infimum of an empty bag is the top.
(define-operator inf ((a (Bag Int)))
  (bag.inf a)
  (ite (bag.is_empty a) ext.top (bag.min a)))

; The supremum of an empty bag is the bottom.
(define-operator sup ((a (Bag Int)))
  (bag.sup a)
  (ite (bag.is_empty a) ext.bottom (bag.max a)))

; Extended integers are equal if their ranks and numbers are.
(define-operator equal-extended ((a ExtInt) (b ExtInt))
  (= a b)
  (and (= (@rank a) (@rank b)) (=> (= (@rank a) 0) (= (@number a) (@number b)))))

; They are ordered by rank, then by number.
(define-operator less-extended ((a ExtInt) (b ExtInt))
  (< a b)
  (or (< (@rank a) (@rank b)) (and (= (@rank a) 0) (= (@rank b) 0) (< (@number a) (@number b)))))

; Their order is total.
(define-operator at-most-extended ((a ExtInt) (b ExtInt))
  (<= a b)
  (not (< b a)))

; An infinite value is a member, once, of the empty bag alone.
(define-operator count-extended ((e ExtInt) (a (Bag Int)))
  (bag.count e a)
  (ite (= (@rank e) 0) (bag.count (@number e) a) (ite (bag.is_empty a) 1 0)))

; It is a member if it is counted.
(define-operator member-extended ((e ExtInt) (a (Bag Int)))
  (bag.member e a)
  (<= 1 (bag.count e a)))

; The bag of an infinite value is empty.
(define-operator count-extended-copies ((x Int) (e ExtInt) (n Int))
  (bag.count x (bag e n))
  (ite (= (@rank e) 0) (bag.count x (bag (@number e) n)) 0))

; One copy is the default.
(define-operator count-extended-singleton ((x Int) (e ExtInt))
  (bag.count x (bag.singleton e))
  (bag.count x (bag e 1)))

; No set has a negative size.
(define-property natural-set-card ((a (Set X)))
  (set.card a)
  (<= 0 (set.card a)))

; No bag has a negative size.
(define-property natural-bag-card ((a (Bag X)))
  (bag.card a)
  (<= 0 (bag.card a)))

; No range has a negative count.
(define-property natural-array-count ((p (Array Int Bool)) (lo Int) (hi Int))
  (array.count p lo hi)
  (<= 0 (array.count p lo hi)))

; The bag of a range is empty when the range is.
(define-property empty-cells ((a (Array Int X)) (lo Int) (hi Int))
  (bag.is_empty (array.bagof a lo hi))
  (= (bag.is_empty (array.bagof a lo hi)) (<= hi lo)))

; What holds of all elements of a range holds at all its indices.
(define-property all-cells ((p (Array X Bool)) (a (Array Int X)) (lo Int) (hi Int))
  (bag.all p (array.bagof a lo hi))
  (= (bag.all p (array.bagof a lo hi)) (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (p (a i))))))

; What holds of some element of a range holds at some index.
(define-property some-cell ((p (Array X Bool)) (a (Array Int X)) (lo Int) (hi Int))
  (bag.some p (array.bagof a lo hi))
  (= (bag.some p (array.bagof a lo hi)) (exists ((i Int)) (and (<= lo i) (< i hi) (p (a i))))))

; The least element of a range is its least cell.
(define-property least-of-cells ((a (Array Int Int)) (lo Int) (hi Int))
  (bag.min (array.bagof a lo hi))
  (=> (< lo hi) (= (bag.min (array.bagof a lo hi)) (array.min a lo hi))))

; The greatest element of a range is its greatest cell.
(define-property greatest-of-cells ((a (Array Int Int)) (lo Int) (hi Int))
  (bag.max (array.bagof a lo hi))
  (=> (< lo hi) (= (bag.max (array.bagof a lo hi)) (array.max a lo hi))))
