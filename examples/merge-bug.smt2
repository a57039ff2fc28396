; merge.smt2 with a planted bug: the loop ends when either array does.
; Run it with --model to see a counterexample.
;
;   i = 0; j = 0
;   while i < n and j < m:
;       if i < n and (j == m or a[i] <= b[j]): c[i+j] = a[i]; i += 1
;       else:                                  c[i+j] = b[j]; j += 1
(define-sort Ints () (Array Int Int))
(define-fun sorted ((a Ints) (lo Int) (hi Int)) Bool
  (forall ((p Int) (q Int)) (=> (and (<= lo p) (<= p q) (< q hi)) (<= (select a p) (select a q)))))
(declare-const a Ints)
(declare-const b Ints)
(declare-const n Int)
(declare-const m Int)
(assert (and (<= 0 n) (<= 0 m) (sorted a 0 n) (sorted b 0 m)))

(define-fun merged ((c Ints) (i Int) (j Int)) Bool
  (and (sorted c 0 (+ i j))
       (= (array.bagof c 0 (+ i j)) (bag.union_disjoint (array.bagof a 0 i) (array.bagof b 0 j)))))
(define-fun invariant ((c Ints) (i Int) (j Int)) Bool
  (and (<= 0 i n) (<= 0 j m) (merged c i j)
       (=> (and (< 0 (+ i j)) (< i n)) (<= (select c (+ i j (- 1))) (select a i)))
       (=> (and (< 0 (+ i j)) (< j m)) (<= (select c (+ i j (- 1))) (select b j)))))

(declare-const c Ints)
(declare-const i Int)
(declare-const j Int)
(define-fun running () Bool (and (< i n) (< j m)))
(define-fun from-a () Bool (and (< i n) (or (= j m) (<= (select a i) (select b j)))))

(echo "entry")
(push 1)
(assert (not (invariant c 0 0)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "step from a")
(push 1)
(assert (and (invariant c i j) running from-a))
(assert (not (invariant (store c (+ i j) (select a i)) (+ i 1) j)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "step from b")
(push 1)
(assert (and (invariant c i j) running (not from-a)))
(assert (not (invariant (store c (+ i j) (select b j)) i (+ j 1))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "exit: sorted, with the cells of both")
(push 1)
(assert (and (invariant c i j) (not running)))
(assert (not (merged c n m)))
(set-info :status sat)
(check-sat)
(pop 1)
