; Dijkstra's Dutch national flag, with the layout of the array as a regular expression. `unsat` means
; that a verification condition holds.
;
;   lo = 0; mid = 0; hi = n
;   while mid < hi:
;       if a[mid] == red:     swap(lo, mid); lo += 1; mid += 1
;       elif a[mid] == white: mid += 1
;       else:                 swap(mid, hi-1); hi -= 1
(declare-datatype Colour ((red) (white) (blue)))
(define-sort Flag () (Array Int Colour))
(declare-const input Flag)
(declare-const n Int)
(define-fun swap ((a Flag) (p Int) (q Int)) Flag
  (store (store a p (select a q)) q (select a p)))
(define-fun permutes ((a Flag)) Bool (= (array.bagof a 0 n) (array.bagof input 0 n)))
(define-fun stripe ((a Flag) (c Colour)) RegLan (re.* (re.at (lambda ((p Int)) (= (select a p) c)))))

(define-fun invariant ((a Flag) (lo Int) (mid Int) (hi Int)) Bool
  (and (<= 0 lo mid hi n) (permutes a)
       (array.in_re 0 lo (stripe a red))
       (array.in_re lo mid (stripe a white))
       (array.in_re hi n (stripe a blue))))

(declare-const a Flag)
(declare-const lo Int)
(declare-const mid Int)
(declare-const hi Int)

(echo "entry")
(push 1)
(assert (<= 0 n))
(assert (not (invariant input 0 0 n)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "step on red")
(push 1)
(assert (and (invariant a lo mid hi) (< mid hi) (= (select a mid) red)))
(assert (not (invariant (swap a lo mid) (+ lo 1) (+ mid 1) hi)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "step on white")
(push 1)
(assert (and (invariant a lo mid hi) (< mid hi) (= (select a mid) white)))
(assert (not (invariant a lo (+ mid 1) hi)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "step on blue")
(push 1)
(assert (and (invariant a lo mid hi) (< mid hi) (= (select a mid) blue)))
(assert (not (invariant (swap a mid (- hi 1)) lo mid (- hi 1))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "exit: three stripes, from the same cells")
(push 1)
(assert (and (invariant a lo mid hi) (>= mid hi)))
(assert (not (and (permutes a)
                  (array.in_re 0 n (re.++ (stripe a red) (stripe a white) (stripe a blue))))))
(set-info :status unsat)
(check-sat)
(pop 1)
