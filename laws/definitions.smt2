; What operators mean. Lowering takes one from here if it has no quicker way of its own.
; The left side starts the second line; docs/architecture.md has the rest of the syntax.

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

; Every member satisfies the predicate.
(define-operator all ((p (Array X Bool)) (c (Any X)))
  (any.all p c)
  (forall ((x X)) (=> (any.member x c) (p x))))

; Some member satisfies the predicate.
(define-operator some ((p (Array X Bool)) (c (Any X)))
  (any.some p c)
  (exists ((x X)) (and (any.member x c) (p x))))
