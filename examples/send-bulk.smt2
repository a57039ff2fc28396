; A loop pays for one message to each member of a group, out of a bag of permits. It never lacks a
; permit, and spends exactly those of the group. The program is from Patrick Maier, "Deciding Extensions
; of the Theories of Vectors and Bags". `unsat` means that a verification condition holds.
;
;   for i in 0..len(group):
;       permits.use(permit(group[i]))     # aborts when there is none
;       send(group[i])
(declare-sort Number 0)
(declare-sort Permit 0)
(declare-fun permit (Number) Permit)
(declare-const group (Vec Number))
(declare-const granted (Bag Permit))
(define-fun n () Int (vec.end group))
(define-fun price ((part (Vec Number))) (Bag Permit) (vec.bagof (vec.map permit part)))
(assert (and (= (vec.fst group) 0) (<= 0 n)))

(define-fun invariant ((i Int) (left (Bag Permit))) Bool
  (and (<= 0 i n)
       (bag.subbag (price (vec.slice group i n)) left)
       (= granted (bag.union_disjoint left (price (vec.slice group 0 i))))))

(declare-const i Int)
(declare-const left (Bag Permit))
(define-fun needed () Permit (permit (vec.get group i)))

(echo "entry")
(push 1)
(assert (bag.subbag (price group) granted))
(assert (not (invariant 0 granted)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "use never aborts")
(push 1)
(assert (and (invariant i left) (< i n)))
(assert (not (bag.member needed left)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "step")
(push 1)
(assert (and (invariant i left) (< i n)))
(assert (not (invariant (+ i 1) (bag.difference_subtract left (bag needed 1)))))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "exit")
(push 1)
(assert (and (invariant i left) (>= i n)))
(assert (not (= granted (bag.union_disjoint left (price group)))))
(set-info :status unsat)
(check-sat)
(pop 1)
