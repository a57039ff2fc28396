; Facts about totals, most of them over a range.

; An empty or reversed range sums to zero.
(define-law empty-range ((e (Array Int N)) (lo Int) (hi Int))
  (=> (<= hi lo) (= (@window e lo hi) 0)))

; No more indices pass a test than the range has.
(define-law count-within-range ((p (Array Int Bool)) (lo Int) (hi Int))
  (let ((count (@window (lambda ((i Int)) (ite (p i) 1 0)) lo hi)))
    (ite (<= hi lo) (= count 0) (<= count (- hi lo)))))

; The sum of a range is a difference of prefix sums.
(define-law prefix-difference ((e (Array Int N)) (lo Int) (hi Int))
  (=> (<= lo hi) (= (@window e lo hi) (- (@prefix e hi) (@prefix e lo)))))

; A prefix sum grows by one cell at a time.
(define-law prefix-step ((e (Array Int N)) (i Int))
  (= (@prefix e (+ i 1)) (+ (@prefix e i) (e i))))

; Some summand is at least the mean.
(define-law above-the-mean ((e (Array Int N)) (lo Int) (hi Int))
  (exists ((p Int))
    (=> (< lo hi) (and (<= lo p) (< p hi) (<= (@window e lo hi) (* (- hi lo) (e p)))))))

; Some summand is at most the mean.
(define-law below-the-mean ((e (Array Int N)) (lo Int) (hi Int))
  (exists ((p Int))
    (=> (< lo hi) (and (<= lo p) (< p hi) (<= (* (- hi lo) (e p)) (@window e lo hi))))))

; Equal cells have equal sums.
(define-law equal-windows ((f (Array Int Int)) (g (Array Int Int)) (lo Int) (hi Int))
  (=> (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (= (f i) (g i))))
      (= (array.sum f lo hi) (array.sum g lo hi))))

; Lesser cells have a lesser sum.
(define-law ordered-windows ((f (Array Int Int)) (g (Array Int Int)) (lo Int) (hi Int))
  (=> (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (<= (f i) (g i))))
      (<= (array.sum f lo hi) (array.sum g lo hi))))

; A total that is ahead at every point is ahead by at least its lead at any one.
(define-law ahead-everywhere ((f (Array X N)) (g (Array X N)))
  (=> (@finite ((x X)) (f x)) (@finite ((x X)) (g x))
      (let ((lead (- (@total ((x X)) (g x)) (@total ((x X)) (f x)))))
        (=> (forall ((x X)) (<= (f x) (g x)))
            (and (<= 0 lead) (forall ((x X)) (<= (- (g x) (f x)) lead)))))))

; Two values of a running sum differ by the sum of the steps between them.
(define-law running-sum ((t (Array Int Int)) (e (Array Int Int)) (lo Int) (hi Int))
  (=> (<= lo hi)
      (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (= (t (+ i 1)) (+ (t i) (e i)))))
      (= (- (t hi) (t lo)) (array.sum e lo hi))))

; A running maximum ends as the greatest of its start and its cells.
(define-law running-maximum ((t (Array Int Int)) (e (Array Int Int)) (lo Int) (hi Int))
  (exists ((p Int))
    (=> (<= lo hi)
        (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (= (t (+ i 1)) (ite (<= (t i) (e i)) (e i) (t i)))))
        (and (<= (t lo) (t hi))
             (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (<= (e i) (t hi))))
             (or (= (t hi) (t lo)) (and (<= lo p) (< p hi) (= (t hi) (e p))))))))

; A running minimum ends as the least of its start and its cells.
(define-law running-minimum ((t (Array Int Int)) (e (Array Int Int)) (lo Int) (hi Int))
  (exists ((p Int))
    (=> (<= lo hi)
        (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (= (t (+ i 1)) (ite (<= (t i) (e i)) (t i) (e i)))))
        (and (<= (t hi) (t lo))
             (forall ((i Int)) (=> (and (<= lo i) (< i hi)) (<= (t hi) (e i))))
             (or (= (t hi) (t lo)) (and (<= lo p) (< p hi) (= (t hi) (e p))))))))

; What holds at one index and fails at a later one is lost in some step between.
(define-law some-change ((p (Array Int Bool)) (lo Int) (hi Int))
  (exists ((k Int))
    (=> (<= lo hi) (p lo) (not (p hi)) (and (<= lo k) (< k hi) (p k) (not (p (+ k 1)))))))

; Where two summands agree, their prefix sums keep their distance. Those indices may go on for ever at either end.
(define-law equal-slices ((f (Array Int Int)) (g (Array Int Int)) (starts Bool) (lo Int) (ends Bool) (hi Int) (from Int))
  (=> (forall ((i Int)) (=> (=> starts (<= lo i)) (=> ends (< i hi)) (= (f i) (g i))))
      (=> starts (<= lo from))
      (=> ends (<= from hi))
      (forall ((to Int))
        (=> (=> starts (<= lo to)) (=> ends (<= to hi))
            (= (- (@prefix f from) (@prefix g from)) (- (@prefix f to) (@prefix g to)))))))
