; What the operators on vectors and sequences mean. A read is unspecified out of bounds, so properties give the cells.

; The start of a vector after a write.
(define-operator fst-set ((v (Vec X)) (j Int) (x X))
  (vec.fst (vec.set v j x))
  (vec.fst v))

; The end of a vector after a write.
(define-operator end-set ((v (Vec X)) (j Int) (x X))
  (vec.end (vec.set v j x))
  (vec.end v))

; The cells of a vector after a write.
(define-property get-set ((v (Vec X)) (j Int) (x X) (i Int))
  (vec.get (vec.set v j x) i)
  (let ((u (vec.set v j x))) (=> (<= (vec.fst u) i) (< i (vec.end u)) (= (vec.get u i) (ite (= i j) x (vec.get v i))))))

; The start of a constant vector.
(define-operator fst-const ((x X) (lo Int) (hi Int))
  (vec.fst (vec.const x lo hi))
  lo)

; The end of a constant vector.
(define-operator end-const ((x X) (lo Int) (hi Int))
  (vec.end (vec.const x lo hi))
  hi)

; The cells of a constant vector.
(define-property get-const ((x X) (lo Int) (hi Int) (i Int))
  (vec.get (vec.const x lo hi) i)
  (let ((u (vec.const x lo hi))) (=> (<= (vec.fst u) i) (< i (vec.end u)) (= (vec.get u i) x))))

; The start of the vector of a range.
(define-operator fst-of-array ((a (Array Int X)) (lo Int) (hi Int))
  (vec.fst (vec.of_array a lo hi))
  lo)

; The end of the vector of a range.
(define-operator end-of-array ((a (Array Int X)) (lo Int) (hi Int))
  (vec.end (vec.of_array a lo hi))
  hi)

; The cells of the vector of a range.
(define-property get-of-array ((a (Array Int X)) (lo Int) (hi Int) (i Int))
  (vec.get (vec.of_array a lo hi) i)
  (let ((u (vec.of_array a lo hi))) (=> (<= (vec.fst u) i) (< i (vec.end u)) (= (vec.get u i) (a i)))))

; The start of a slice.
(define-operator fst-slice ((v (Vec X)) (lo Int) (hi Int))
  (vec.fst (vec.slice v lo hi))
  (ite (<= (vec.fst v) lo) lo (vec.fst v)))

; The end of a slice.
(define-operator end-slice ((v (Vec X)) (lo Int) (hi Int))
  (vec.end (vec.slice v lo hi))
  (ite (<= (vec.end v) hi) (vec.end v) hi))

; The cells of a slice.
(define-property get-slice ((v (Vec X)) (lo Int) (hi Int) (i Int))
  (vec.get (vec.slice v lo hi) i)
  (let ((u (vec.slice v lo hi))) (=> (<= (vec.fst u) i) (< i (vec.end u)) (= (vec.get u i) (vec.get v i)))))

; The start of a map of a vector.
(define-operator fst-map ((f (Array X Y)) (v (Vec X)))
  (vec.fst (vec.map f v))
  (vec.fst v))

; The end of a map of a vector.
(define-operator end-map ((f (Array X Y)) (v (Vec X)))
  (vec.end (vec.map f v))
  (vec.end v))

; The cells of a map of a vector.
(define-property get-map ((f (Array X Y)) (v (Vec X)) (i Int))
  (vec.get (vec.map f v) i)
  (let ((u (vec.map f v))) (=> (<= (vec.fst u) i) (< i (vec.end u)) (= (vec.get u i) (f (vec.get v i))))))

; The start of a choice of vectors.
(define-operator fst-ite ((c Bool) (v (Vec X)) (w (Vec X)))
  (vec.fst (ite c v w))
  (ite c (vec.fst v) (vec.fst w)))

; The end of a choice of vectors.
(define-operator end-ite ((c Bool) (v (Vec X)) (w (Vec X)))
  (vec.end (ite c v w))
  (ite c (vec.end v) (vec.end w)))

; The cells of a choice of vectors.
(define-property get-ite ((c Bool) (v (Vec X)) (w (Vec X)) (i Int))
  (vec.get (ite c v w) i)
  (let ((u (ite c v w))) (=> (<= (vec.fst u) i) (< i (vec.end u)) (= (vec.get u i) (ite c (vec.get v i) (vec.get w i))))))

; A reversed vector has no cells.
(define-operator vec-len ((v (Vec X)))
  (vec.len v)
  (ite (<= (vec.fst v) (vec.end v)) (- (vec.end v) (vec.fst v)) 0))

; Vectors are equal if their bounds and cells are.
(define-operator equal-vectors ((v (Vec X)) (w (Vec X)))
  (= v w)
  (and (= (vec.fst v) (vec.fst w)) (= (vec.end v) (vec.end w))
       (forall ((i Int)) (=> (and (<= (vec.fst v) i) (< i (vec.end v))) (= (vec.get v i) (vec.get w i))))))

; A vector is summed between its bounds.
(define-operator vec-sum ((v (Vec N)))
  (vec.sum v)
  (array.sum (lambda ((i Int)) (vec.get v i)) (vec.fst v) (vec.end v)))

; Its bag is that of its cells.
(define-operator vec-bagof ((v (Vec X)))
  (vec.bagof v)
  (array.bagof (lambda ((i Int)) (vec.get v i)) (vec.fst v) (vec.end v)))

; No length is negative.
(define-property natural-length ((s (Seq X)))
  (seq.len s)
  (<= 0 (seq.len s)))

; The empty sequence has no cell.
(define-operator len-empty ()
  (seq.len (as seq.empty (Seq X)))
  0)

; The length of a sequence of one cell.
(define-operator len-unit ((x X))
  (seq.len (seq.unit x))
  1)

; The cells of a sequence of one cell.
(define-property nth-unit ((x X) (i Int))
  (seq.nth (seq.unit x) i)
  (let ((u (seq.unit x))) (=> (<= 0 i) (< i (seq.len u))
    (= (seq.nth u i) x))))

; The length of a concatenation.
(define-operator len-concat ((s (Seq X)) (t (Seq X)))
  (seq.len (seq.++ s t))
  (+ (seq.len s) (seq.len t)))

; The cells of a concatenation.
(define-property nth-concat ((s (Seq X)) (t (Seq X)) (i Int))
  (seq.nth (seq.++ s t) i)
  (let ((u (seq.++ s t))) (=> (<= 0 i) (< i (seq.len u))
    (= (seq.nth u i) (ite (< i (seq.len s)) (seq.nth s i) (seq.nth t (- i (seq.len s))))))))

; The length of an extract.
(define-operator len-extract ((s (Seq X)) (from Int) (n Int))
  (seq.len (seq.extract s from n))
  (ite (and (<= 0 from) (<= from (seq.len s)) (<= 0 n)) (ite (<= (+ from n) (seq.len s)) n (- (seq.len s) from)) 0))

; The cells of an extract.
(define-property nth-extract ((s (Seq X)) (from Int) (n Int) (i Int))
  (seq.nth (seq.extract s from n) i)
  (let ((u (seq.extract s from n))) (=> (<= 0 i) (< i (seq.len u))
    (= (seq.nth u i) (seq.nth s (+ from i))))))

; The length of a sequence after an update.
(define-operator len-update ((s (Seq X)) (from Int) (t (Seq X)))
  (seq.len (seq.update s from t))
  (seq.len s))

; The cells of a sequence after an update.
(define-property nth-update ((s (Seq X)) (from Int) (t (Seq X)) (i Int))
  (seq.nth (seq.update s from t) i)
  (let ((u (seq.update s from t))) (=> (<= 0 i) (< i (seq.len u))
    (= (seq.nth u i) (ite (and (<= 0 from) (<= from i) (< i (+ from (seq.len t)))) (seq.nth t (- i from)) (seq.nth s i))))))

; The length of a reversal.
(define-operator len-rev ((s (Seq X)))
  (seq.len (seq.rev s))
  (seq.len s))

; The cells of a reversal.
(define-property nth-rev ((s (Seq X)) (i Int))
  (seq.nth (seq.rev s) i)
  (let ((u (seq.rev s))) (=> (<= 0 i) (< i (seq.len u))
    (= (seq.nth u i) (seq.nth s (- (seq.len s) 1 i))))))

; The length of the sequence of a range.
(define-operator len-of-array ((a (Array Int X)) (lo Int) (hi Int))
  (seq.len (seq.of_array a lo hi))
  (ite (<= lo hi) (- hi lo) 0))

; The cells of the sequence of a range.
(define-property nth-of-array ((a (Array Int X)) (lo Int) (hi Int) (i Int))
  (seq.nth (seq.of_array a lo hi) i)
  (let ((u (seq.of_array a lo hi))) (=> (<= 0 i) (< i (seq.len u))
    (= (seq.nth u i) (a (+ lo i))))))

; The length of a map of a sequence.
(define-operator len-map ((f (Array X Y)) (s (Seq X)))
  (seq.len (seq.map f s))
  (seq.len s))

; The cells of a map of a sequence.
(define-property nth-map ((f (Array X Y)) (s (Seq X)) (i Int))
  (seq.nth (seq.map f s) i)
  (let ((u (seq.map f s))) (=> (<= 0 i) (< i (seq.len u))
    (= (seq.nth u i) (f (seq.nth s i))))))

; The length of a choice of sequences.
(define-operator len-ite ((c Bool) (s (Seq X)) (t (Seq X)))
  (seq.len (ite c s t))
  (ite c (seq.len s) (seq.len t)))

; The cells of a choice of sequences.
(define-property nth-ite ((c Bool) (s (Seq X)) (t (Seq X)) (i Int))
  (seq.nth (ite c s t) i)
  (let ((u (ite c s t))) (=> (<= 0 i) (< i (seq.len u))
    (= (seq.nth u i) (ite c (seq.nth s i) (seq.nth t i))))))

; A filter has as many cells as pass.
(define-operator len-filter ((p (Array X Bool)) (s (Seq X)))
  (seq.len (seq.filter p s))
  (array.count (lambda ((i Int)) (p (seq.nth s i))) 0 (seq.len s)))

; Sequences are equal if their lengths and cells are.
(define-operator equal-sequences ((s (Seq X)) (t (Seq X)))
  (= s t)
  (and (= (seq.len s) (seq.len t))
       (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len s))) (= (seq.nth s i) (seq.nth t i))))))

; A sequence is summed from zero.
(define-operator seq-sum ((s (Seq N)))
  (seq.sum s)
  (array.sum (lambda ((i Int)) (seq.nth s i)) 0 (seq.len s)))

; Its bag is that of its cells.
(define-operator seq-bagof ((s (Seq X)))
  (seq.bagof s)
  (array.bagof (lambda ((i Int)) (seq.nth s i)) 0 (seq.len s)))

; A prefix occurs at the start.
(define-operator prefixof ((s (Seq X)) (t (Seq X)))
  (seq.prefixof t s)
  (and (<= (seq.len t) (seq.len s))
       (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len t))) (= (seq.nth s i) (seq.nth t i))))))

; A suffix occurs at the end.
(define-operator suffixof ((s (Seq X)) (t (Seq X)))
  (seq.suffixof t s)
  (and (<= (seq.len t) (seq.len s))
       (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len t))) (= (seq.nth s (+ (- (seq.len s) (seq.len t)) i)) (seq.nth t i))))))

; A sequence contains one cell if it has it at some index.
(define-operator contains-unit ((s (Seq X)) (x X))
  (seq.contains s (seq.unit x))
  (exists ((i Int)) (and (<= 0 i) (< i (seq.len s)) (= (seq.nth s i) x))))

; It contains another if that occurs at some place.
(define-operator contains ((s (Seq X)) (t (Seq X)))
  (seq.contains s t)
  (exists ((at Int)) (and (<= 0 at) (<= (+ at (seq.len t)) (seq.len s))
    (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len t))) (= (seq.nth s (+ at i)) (seq.nth t i)))))))

; A sequence contains an element that is in its bag.
(define-property contains-member ((s (Seq X)) (x X))
  (seq.contains s (seq.unit x))
  (= (seq.contains s (seq.unit x)) (bag.member x (seq.bagof s))))
