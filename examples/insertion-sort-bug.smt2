; insertion-sort.smt2 with a planted bug: the inner loop stops one cell early.
; Run it with --model to see a counterexample.
;
;   for i in 0..n:
;       v = a[i]; j = i
;       while j > 1 and a[j-1] > v:
;           a[j] = a[j-1]; j -= 1
;       a[j] = v
(define-sort Ints () (Array Int Int))
(define-fun sorted ((a Ints) (lo Int) (hi Int)) Bool
  (forall ((p Int) (q Int)) (=> (and (<= lo p) (<= p q) (< q hi)) (<= (select a p) (select a q)))))
(declare-const input Ints)
(declare-const n Int)
(define-fun permutes ((a Ints)) Bool (= (array.bagof a 0 n) (array.bagof input 0 n)))

(define-fun outer ((a Ints) (i Int)) Bool (and (<= 0 i n) (sorted a 0 i) (permutes a)))
; Cell j is a hole that v will fill.
(define-fun inner ((a Ints) (i Int) (j Int) (v Int)) Bool
  (and (<= 0 j i) (< i n)
       (forall ((p Int) (q Int))
         (=> (and (<= 0 p q i) (distinct p j) (distinct q j)) (<= (select a p) (select a q))))
       (forall ((p Int)) (=> (and (< j p) (<= p i)) (< v (select a p))))
       (permutes (store a j v))))

(declare-const a Ints)
(declare-const i Int)
(declare-const j Int)
(declare-const v Int)
(define-fun shifting () Bool (and (> j 1) (> (select a (- j 1)) v)))

(echo "outer loop: entry")
(push 1)
(assert (<= 0 n))
(assert (not (outer input 0)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "inner loop: entry")
(push 1)
(assert (and (outer a i) (< i n)))
(assert (not (inner a i i (select a i))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "inner loop: step")
(push 1)
(assert (and (inner a i j v) shifting))
(assert (not (inner (store a j (select a (- j 1))) i (- j 1) v)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "outer loop: step")
(push 1)
(assert (and (inner a i j v) (not shifting)))
(assert (not (outer (store a j v) (+ i 1))))
(set-info :status sat)
(check-sat)
(pop 1)

(echo "exit: sorted and a permutation")
(push 1)
(assert (and (outer a i) (>= i n)))
(assert (not (and (sorted a 0 n) (permutes a))))
(set-info :status unsat)
(check-sat)
(pop 1)
