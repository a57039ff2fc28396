; A digest whose steps commute is the same for two arrays with the same cells.
(declare-sort Digest 0)
(declare-fun mix (Digest Int) Digest) (declare-const seed Digest)
(assert (forall ((d Digest) (x Int) (y Int)) (= (mix (mix d x) y) (mix (mix d y) x))))
(define-fun-rec digest ((a (Array Int Int)) (n Int)) Digest (ite (<= n 0) seed (mix (digest a (- n 1)) (select a (- n 1)))))
(declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const n Int)
(assert (= (array.bagof a 0 n) (array.bagof b 0 n)))
(assert (distinct (digest a n) (digest b n)))
(check-sat)
