; Agreement from quorums, for any number of processes. `unsat` means that a claim holds.
;
;   n processes, at most f of them faulty, n > 3f.
;   A correct process casts one vote; a faulty one may tell each listener something else.
;   A listener decides a value once n - f processes have voted for it.
(declare-sort Value 0)
(declare-const n Int)
(declare-const f Int)
(declare-const faulty (Set Int))
(declare-const vote (Array Int Value))
(assert (and (> n (* 3 f)) (<= (set.card faulty) f)))

(define-fun correct ((p Int)) Bool (not (set.member p faulty)))
(define-fun faithful ((heard (Array Int Value))) Bool
  (forall ((p Int)) (=> (correct p) (= (select heard p) (select vote p)))))
(define-fun decides ((heard (Array Int Value)) (v Value)) Bool
  (>= (array.count (lambda ((p Int)) (= (select heard p) v)) 0 n) (- n f)))

(declare-const heard1 (Array Int Value))
(declare-const heard2 (Array Int Value))
(declare-const v1 Value)
(declare-const v2 Value)
(assert (and (faithful heard1) (faithful heard2)))

(echo "agreement: two listeners decide the same")
(push 1)
(assert (and (decides heard1 v1) (decides heard2 v2)))
(assert (distinct v1 v2))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "validity: a correct process voted for the decision")
(push 1)
(assert (decides heard1 v1))
(assert (= 0 (array.count (lambda ((p Int)) (and (correct p) (= (select vote p) v1))) 0 n)))
(set-info :status unsat)
(check-sat)
(pop 1)

(echo "progress: the correct processes can decide alone")
(push 1)
(assert (forall ((p Int)) (=> (correct p) (= (select vote p) v1))))
(assert (not (decides heard1 v1)))
(set-info :status unsat)
(check-sat)
(pop 1)
