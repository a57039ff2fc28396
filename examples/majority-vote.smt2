; Boyer and Moore's vote: if a value fills more than half of an array, one pass finds it. The constant
; x stands for any value. `unsat` means that a verification condition holds.
;
;   lead = 0
;   for i in 0..n:
;       if lead == 0: candidate = a[i]
;       lead += 1 if a[i] == candidate else -1
(declare-sort Value 0)
(declare-const a (Array Int Value))
(declare-const n Int)
(declare-const x Value)
(define-fun votes ((i Int)) Int (array.count (lambda ((p Int)) (= (select a p) x)) 0 i))

(define-fun invariant ((i Int) (candidate Value) (lead Int)) Bool
  (and (<= 0 lead i n)
       (<= (* 2 (votes i)) (ite (= x candidate) (+ i lead) (- i lead)))))

(declare-const i Int)
(declare-const lead Int)
(declare-const candidate Value)
(define-fun next () Value (ite (= lead 0) (select a i) candidate))

(echo "entry")
(push 1)
(assert (<= 0 n))
(assert (not (invariant 0 candidate 0)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "step")
(push 1)
(assert (and (invariant i candidate lead) (< i n)))
(assert (not (invariant (+ i 1) next (ite (= (select a i) next) (+ lead 1) (- lead 1)))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "exit: a majority is the candidate")
(push 1)
(assert (and (invariant i candidate lead) (>= i n)))
(assert (and (> (* 2 (votes n)) n) (distinct x candidate)))
(set-info :status unsat)
(check-sat)
(pop 1)
