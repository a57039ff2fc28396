; Of n nodes, f are faulty. Do any two quorums of n - f nodes share an honest one?
(declare-sort Node 0)
(declare-const nodes (Set Node))
(declare-const faulty (Set Node))
(declare-const a (Set Node))
(declare-const b (Set Node))
(define-fun n () Int (set.card nodes))
(define-fun f () Int (set.card faulty))
(define-fun quorum ((q (Set Node))) Bool (and (set.subset q nodes) (>= (set.card q) (- n f))))
(assert (and (quorum a) (quorum b) (set.subset faulty nodes)))
(assert (set.subset (set.inter a b) faulty))  ; suppose that they share none

(push 1)
(assert (> n (* 3 f)))
(set-info :status unsat)
(check-sat)  ; impossible with n > 3f, whatever n is
(pop 1)

(assert (= n (* 3 f) 3000000000))
(set-info :status sat)
(check-sat)  ; but possible with n = 3f
(get-value (f (set.card (set.inter a b))))
