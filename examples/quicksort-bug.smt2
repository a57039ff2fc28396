; quicksort.smt2 with a planted bug: the second recursive call skips a cell.
; Run it with --model to see a counterexample.
;
;   partition(lo, hi):
;       i = lo
;       for j in lo..hi-1:
;           if a[j] < a[hi-1]: swap(i, j); i += 1
;       swap(i, hi-1); return i
;
;   sort(lo, hi):
;       if hi - lo > 1:
;           m = partition(lo, hi); sort(lo, m); sort(m+2, hi)
(define-sort Ints () (Array Int Int))
(define-fun sorted ((a Ints) (lo Int) (hi Int)) Bool
  (forall ((p Int) (q Int)) (=> (and (<= lo p) (<= p q) (< q hi)) (<= (select a p) (select a q)))))
(define-fun swap ((a Ints) (p Int) (q Int)) Ints
  (store (store a p (select a q)) q (select a p)))
(define-fun rearranged ((a Ints) (b Ints) (lo Int) (hi Int)) Bool
  (and (= (array.bagof a lo hi) (array.bagof b lo hi))
       (forall ((p Int)) (=> (or (< p lo) (<= hi p)) (= (select a p) (select b p))))))
(define-fun below ((a Ints) (lo Int) (hi Int) (pivot Int)) Bool
  (forall ((p Int)) (=> (and (<= lo p) (< p hi)) (< (select a p) pivot))))
(define-fun not-below ((a Ints) (lo Int) (hi Int) (pivot Int)) Bool
  (forall ((p Int)) (=> (and (<= lo p) (< p hi)) (>= (select a p) pivot))))

; The two contracts, from the array `a` before a call to the array `b` after it.
(define-fun partitions ((a Ints) (b Ints) (lo Int) (hi Int) (m Int)) Bool
  (and (<= lo m) (< m hi) (rearranged a b lo hi)
       (below b lo m (select b m)) (not-below b (+ m 1) hi (select b m))))
(define-fun sorts ((a Ints) (b Ints) (lo Int) (hi Int)) Bool
  (and (rearranged a b lo hi) (sorted b lo hi)))

(declare-const input Ints)
(declare-const a Ints)
(declare-const b Ints)
(declare-const c Ints)
(declare-const lo Int)
(declare-const hi Int)
(declare-const i Int)
(declare-const j Int)
(declare-const m Int)
(define-fun last () Int (- hi 1))
(define-fun invariant ((a Ints) (i Int) (j Int)) Bool
  (and (<= lo i j last) (rearranged input a lo hi)
       (below a lo i (select a last)) (not-below a i j (select a last))))

(echo "partition: entry")
(push 1)
(assert (< lo hi))
(assert (not (invariant input lo lo)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "partition: step with a small cell")
(push 1)
(assert (and (invariant a i j) (< j last) (< (select a j) (select a last))))
(assert (not (invariant (swap a i j) (+ i 1) (+ j 1))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "partition: step with a large cell")
(push 1)
(assert (and (invariant a i j) (< j last) (>= (select a j) (select a last))))
(assert (not (invariant a i (+ j 1))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "partition: exit")
(push 1)
(assert (and (invariant a i j) (>= j last)))
(assert (not (partitions input (swap a i last) lo hi i)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "sort: a short range")
(push 1)
(assert (<= (- hi lo) 1))
(assert (not (sorts input input lo hi)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "sort: both calls get shorter ranges")
(push 1)
(assert (and (> (- hi lo) 1) (partitions input a lo hi m)))
(assert (not (and (< (- m lo) (- hi lo)) (< (- hi (+ m 2)) (- hi lo)))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "sort: a long range")
(push 1)
(assert (and (> (- hi lo) 1) (partitions input a lo hi m)))
(assert (and (sorts a b lo m) (sorts b c (+ m 2) hi)))
(assert (not (sorts input c lo hi)))
(set-info :status sat)
(check-sat)
(pop 1)
