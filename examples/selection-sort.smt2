; Selection sort leaves a sorted permutation of its input, at any length. Each check asks for a state
; that breaks one verification condition, so `unsat` means that the condition holds.
;
;   for i in 0..n:
;       m = i
;       for j in i+1..n:
;           if a[j] < a[m]: m = j
;       a[i], a[m] = a[m], a[i]
(define-sort Ints () (Array Int Int))
(define-fun sorted ((a Ints) (lo Int) (hi Int)) Bool
  (forall ((p Int) (q Int)) (=> (and (<= lo p) (<= p q) (< q hi)) (<= (select a p) (select a q)))))
(define-fun swap ((a Ints) (p Int) (q Int)) Ints
  (store (store a p (select a q)) q (select a p)))
(declare-const input Ints)
(declare-const n Int)
(define-fun permutes ((a Ints)) Bool (= (array.bagof a 0 n) (array.bagof input 0 n)))

(define-fun outer ((a Ints) (i Int)) Bool
  (and (<= 0 i n) (sorted a 0 i) (permutes a)
       (forall ((p Int) (q Int))
         (=> (and (<= 0 p) (< p i) (<= i q) (< q n)) (<= (select a p) (select a q))))))
(define-fun inner ((a Ints) (i Int) (j Int) (m Int)) Bool
  (and (outer a i) (<= i m) (< m j) (<= j n)
       (forall ((p Int)) (=> (and (<= i p) (< p j)) (<= (select a m) (select a p))))))

(declare-const a Ints)
(declare-const i Int)
(declare-const j Int)
(declare-const m Int)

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
(assert (not (inner a i (+ i 1) i)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "inner loop: step")
(push 1)
(assert (and (inner a i j m) (< j n)))
(assert (not (inner a i (+ j 1) (ite (< (select a j) (select a m)) j m))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "outer loop: step")
(push 1)
(assert (and (inner a i j m) (>= j n)))
(assert (not (outer (swap a i m) (+ i 1))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "exit: sorted and a permutation")
(push 1)
(assert (and (outer a i) (>= i n)))
(assert (not (and (sorted a 0 n) (permutes a))))
(set-info :status unsat)
(check-sat)
(pop 1)
