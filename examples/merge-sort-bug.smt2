; merge-sort.smt2 with a planted bug: the second half starts one cell late, so that cell is lost.
; Run it with --model to see a counterexample.
;
;   sort(s):      if len s <= 1, return s
;                 return merge(sort(s[..half]), sort(s[half + 1..]))
;
;   merge(l, r):  out = []
;                 while l and r are not empty: move the smaller head to the end of out
;                 return out ++ l ++ r
;
; Each check denies one verification condition, so `unsat` means that it holds, at any length.

(define-fun take ((s (Seq Int)) (n Int)) (Seq Int) (seq.extract s 0 n))
(define-fun drop ((s (Seq Int)) (n Int)) (Seq Int) (seq.extract s n (- (seq.len s) n)))
(define-fun sorted ((s (Seq Int))) Bool
  (forall ((i Int) (j Int))
    (=> (and (<= 0 i) (< i j) (< j (seq.len s))) (<= (seq.nth s i) (seq.nth s j)))))
(define-fun sorts ((result (Seq Int)) (input (Seq Int))) Bool
  (and (sorted result) (= (seq.bagof result) (seq.bagof input))))

; The arguments of merge, and the state of its loop.
(declare-const left (Seq Int))
(declare-const right (Seq Int))
(declare-const out (Seq Int))
(declare-const l (Seq Int))
(declare-const r (Seq Int))

(define-fun invariant ((out (Seq Int)) (l (Seq Int)) (r (Seq Int))) Bool
  (and (sorted out) (sorted l) (sorted r)
       (<= (seq.bagof out) (seq.bagof (seq.++ l r)))
       (= (seq.bagof (seq.++ out l r)) (seq.bagof (seq.++ left right)))))
(define-fun running () Bool (and (> (seq.len l) 0) (> (seq.len r) 0)))
(define-fun takes-left () Bool (<= (seq.nth l 0) (seq.nth r 0)))

; The invariant holds at the start.
(push)
(assert (and (sorted left) (sorted right)))
(assert (not (invariant (as seq.empty (Seq Int)) left right)))
(set-info :status unsat)
(check-sat)
(pop)

; Each turn of the loop keeps it.
(push)
(assert (and (invariant out l r) running))
(assert (not (ite takes-left
                  (invariant (seq.++ out (take l 1)) (drop l 1) r)
                  (invariant (seq.++ out (take r 1)) l (drop r 1)))))
(set-info :status unsat)
(check-sat)
(pop)

; After the loop, merge returns what it promises.
(push)
(assert (and (invariant out l r) (not running)))
(assert (not (sorts (seq.++ out l r) (seq.++ left right))))
(set-info :status unsat)
(check-sat)
(pop)

(declare-const s (Seq Int))
(declare-const result (Seq Int))
(define-fun half () Int (div (seq.len s) 2))

; A short sequence is sorted, and the halves of any other are shorter.
(push)
(assert (not (ite (<= (seq.len s) 1)
                  (sorts s s)
                  (and (< (seq.len (take s half)) (seq.len s))
                       (< (seq.len (drop s (+ half 1))) (seq.len s))))))
(set-info :status unsat)
(check-sat)
(pop)

; If the three calls keep their promises, so does sort.
(push)
(assert (and (sorts left (take s half)) (sorts right (drop s (+ half 1)))))
(assert (sorts result (seq.++ left right)))
(assert (not (sorts result s)))
(set-info :status sat)
(check-sat)
(pop)
