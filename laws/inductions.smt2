; Induction, and the facts about folds that would take one.

; A property that fails does so where no smaller natural number fails.
(define-law strong-induction ((p (Array Int Bool)))
  (exists ((least Int))
    (or (forall ((n Int)) (p n))
        (and (not (p least)) (forall ((n Int)) (=> (and (<= 0 n) (< n least)) (p n)))))))

; A fold goes on through the second part of a sequence from its result for the first.
(define-law fold-in-two ((f (Array Y (Array X Y))) (start Y) (s (Seq X))
                         (first (Seq X)) (middle Y) (second (Seq X)))
  (=> (= s (seq.++ first second))
      (= middle (seq.foldl f start first))
      (= (seq.foldl f start s) (seq.foldl f middle second))))

; A fold of at most one cell takes at most one step.
(define-law short-fold ((f (Array Y (Array X Y))) (start Y) (s (Seq X)))
  (and (=> (= (seq.len s) 0) (= (seq.foldl f start s) start))
       (=> (= (seq.len s) 1) (= (seq.foldl f start s) (f start (seq.nth s 0))))))

; A fold whose steps commute depends only on the bag of the cells.
(define-law fold-in-any-order ((f (Array Y (Array X Y))) (start Y) (s (Seq X)) (again Y) (t (Seq X)))
  (=> (forall ((r Y) (a X) (b X)) (= (f (f r a) b) (f (f r b) a)))
      (= start again)
      (= (seq.bagof s) (seq.bagof t))
      (= (seq.foldl f start s) (seq.foldl f again t))))

; A fold has a state before each index, which passes a test just if the step before leads to one that does.
(define-law fold-as-a-run ((f (Array Y (Array X Y))) (start Y) (s (Seq X)) (test (Array Y Bool)))
  (let ((before (lambda ((i Int)) (seq.foldl f start (seq.extract s 0 i)))))
    (and (= (select before 0) start)
         (= (select before (seq.len s)) (seq.foldl f start s))
         (not (array.in_re 0 (+ (seq.len s) 1)
           (re.++ re.all
             (re.union
               (re.++ (re.at (lambda ((i Int)) (ite (< i (seq.len s)) (test (f (select before i) (seq.nth s i))) false)))
                      (re.diff re.allchar (re.at (lambda ((i Int)) (test (select before i))))))
               (re.++ (re.diff re.allchar
                        (re.at (lambda ((i Int)) (ite (< i (seq.len s)) (test (f (select before i) (seq.nth s i))) false))))
                      (re.at (lambda ((i Int)) (test (select before i))))))
             re.all))))))

; A measure that each step raises by the weight of its cell is raised by the sum of the weights.
(define-law measure-of-a-fold ((f (Array Y (Array X Y))) (start Y) (s (Seq X))
                               (measure (Array Y Int)) (weight (Array X Int)))
  (=> (forall ((r Y) (x X)) (= (measure (f r x)) (+ (measure r) (weight x))))
      (= (measure (seq.foldl f start s)) (+ (measure start) (seq.sum (seq.map weight s))))))

; A fold of a set whose steps commute may take any member last.
(define-law set-fold-of-one-more ((f (Array X (Array Y Y))) (start Y) (fewer (Set X)) (x X) (more (Set X)))
  (=> (forall ((r Y) (a X) (b X)) (= (f a (f b r)) (f b (f a r))))
      (= more (set.insert x fewer))
      (= (set.fold f start more) (ite (set.member x fewer) (set.fold f start fewer) (f x (set.fold f start fewer))))))

; So may that of a bag.
(define-law bag-fold-of-one-more ((f (Array X (Array Y Y))) (start Y) (fewer (Bag X)) (x X) (more (Bag X)))
  (=> (forall ((r Y) (a X) (b X)) (= (f a (f b r)) (f b (f a r))))
      (= more (bag.union_disjoint (bag x 1) fewer))
      (= (bag.fold f start more) (f x (bag.fold f start fewer)))))

; A fold whose steps commute goes on through one part of a bag from its result for the other.
(define-law bag-fold-in-two ((f (Array X (Array Y Y))) (start Y) (first (Bag X)) (second (Bag X)) (whole (Bag X)))
  (=> (forall ((r Y) (a X) (b X)) (= (f a (f b r)) (f b (f a r))))
      (= whole (bag.union_disjoint first second))
      (= (bag.fold f start whole) (bag.fold f (bag.fold f start first) second))))

; So it does through one of two sets that have no member in common.
(define-law set-fold-in-two ((f (Array X (Array Y Y))) (start Y) (first (Set X)) (second (Set X)) (whole (Set X)))
  (=> (forall ((r Y) (a X) (b X)) (= (f a (f b r)) (f b (f a r))))
      (= (bag.from_set whole) (bag.union_disjoint (bag.from_set first) (bag.from_set second)))
      (= (set.fold f start whole) (set.fold f (set.fold f start first) second))))

; To replace all occurrences is to replace the first, and to go on after it.
(define-law replace-all-step ((s (Seq X)) (old (Seq X)) (new (Seq X)))
  (= (seq.replace_all s old new)
     (let ((at (seq.indexof s old 0)))
       (ite (<= (seq.len old) 0) s
         (ite (<= 0 at)
           (seq.++ (seq.extract s 0 at) new
                   (seq.replace_all (seq.extract s (+ at (seq.len old)) (seq.len s)) old new))
           s)))))
