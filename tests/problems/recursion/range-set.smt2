; A recursive set is no larger than its range.
(declare-const n Int)
(declare-const a (Array Int Int))
(define-fun-rec seen ((c Int)) (Set Int) (ite (<= c 0) (as set.empty (Set Int)) (set.insert (select a (- c 1)) (seen (- c 1)))))
(assert (<= 0 n))
(assert (not (<= (set.card (seen n)) n)))
(check-sat)
