; Facts that only proofs state: that what lowering chooses exists, and what it does without a lemma.

; Any value can be given a name.
(define-law named ((x X))
  (exists ((name X)) (= name x)))

; A collection that has a member has a least one.
(define-law least-member ((c (Any Int)))
  (exists ((m Int))
    (and (forall ((x Int)) (=> (any.member x c) (and (any.member m c) (<= m x))))
         (= (any.min c) (ite (any.member m c) m (any.min (as any.empty (Any Int))))))))

; A collection that has a member has a greatest one.
(define-law greatest-member ((c (Any Int)))
  (exists ((m Int))
    (and (forall ((x Int)) (=> (any.member x c) (and (any.member m c) (<= x m))))
         (= (any.max c) (ite (any.member m c) m (any.max (as any.empty (Any Int))))))))

; A range that has a cell has a least one.
(define-law least-cell ((a (Array Int N)) (lo Int) (hi Int))
  (exists ((p Int))
    (and (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (<= (a p) (a i))))
         (=> (< lo hi) (and (<= lo p) (< p hi) (= (array.min a lo hi) (a p)))))))

; A range that has a cell has a greatest one.
(define-law greatest-cell ((a (Array Int N)) (lo Int) (hi Int))
  (exists ((p Int))
    (and (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (<= (a i) (a p))))
         (=> (< lo hi) (and (<= lo p) (< p hi) (= (array.max a lo hi) (a p)))))))

; What is chosen is a member if anything is.
(define-law chosen-member ((c (Any X)))
  (exists ((m X))
    (and (forall ((x X)) (=> (any.member x c) (any.member m c))) (= m (any.choose c)))))

; A property of ordered pairs that fails does so at a least distance.
(define-law least-gap ((r (Array Int (Array Int Bool))))
  (exists ((p Int) (q Int))
    (or (forall ((p Int) (q Int)) (=> (<= p q) (r p q)))
        (and (<= p q) (not (r p q)) (or (= p q) (r p (- q 1)))))))

; A total is the same when its points are moved.
(define-law shifted-total ((e (Array Int N)) (k Int))
  (and (= (@finite ((i Int)) (e i)) (@finite ((i Int)) (e (+ i k))))
       (=> (@finite ((i Int)) (e i)) (= (@total ((i Int)) (e i)) (@total ((i Int)) (e (+ i k)))))))

; A total is the same when its points are mirrored.
(define-law mirrored-total ((e (Array Int N)) (k Int))
  (and (= (@finite ((i Int)) (e i)) (@finite ((i Int)) (e (- k i))))
       (=> (@finite ((i Int)) (e i)) (= (@total ((i Int)) (e i)) (@total ((i Int)) (e (- k i)))))))

; An infinite sort, such as that of `like`, has no end.
(define-law endless-sort ((like I))
  (not (@finite ((x I)) 1)))

; There is no end to the integers above a bound, or below it.
(define-law endless-rays ((k Int))
  (and (not (@finite ((i Int)) (ite (< k i) 1 0))) (not (@finite ((i Int)) (ite (< i k) 1 0)))))

; A sequence that occurs in another does so a first time.
(define-law first-place ((s (Seq X)) (t (Seq X)) (from Int))
  (exists ((p Int))
    (and (= (seq.indexof s t from) (ite (<= 0 from) p (- 1)))
         (or (= p (- 1))
             (and (<= from p) (<= 0 p) (<= (+ p (seq.len t)) (seq.len s))
                  (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len t))) (= (seq.nth s (+ p i)) (seq.nth t i))))))
         (forall ((q Int))
           (=> (and (<= from q) (<= 0 q) (<= (+ q (seq.len t)) (seq.len s))
                    (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len t))) (= (seq.nth s (+ q i)) (seq.nth t i)))))
               (and (distinct p (- 1)) (<= p q)))))))

; What holds at the start of a range holds up to its end, unless some step loses it.
(define-law range-induction ((p (Array Int Bool)) (lo Int) (hi Int))
  (exists ((k Int))
    (or (and (<= lo k) (< k hi) (p k) (not (p (+ k 1))))
        (not (p lo))
        (forall ((i Int)) (=> (and (<= lo i) (<= i hi)) (p i))))))

; If one array has at each index what another has at the next, their sums differ by the ends.
(define-law telescope ((a (Array Int Int)) (next (Array Int Int)) (lo Int) (hi Int))
  (exists ((k Int))
    (or (and (<= lo k) (< k hi) (distinct (next k) (a (+ k 1))))
        (< hi lo)
        (= (+ (array.sum next lo hi) (a lo)) (+ (array.sum a lo hi) (a hi))))))
