; A loop over a range may stop at any index and go on from there.
(declare-sort State 0)
(declare-fun apply (State Int) State)
(define-fun-rec loop ((a (Array Int Int)) (lo Int) (hi Int) (s State)) State (ite (>= lo hi) s (loop a (+ lo 1) hi (apply s (select a lo)))))
(declare-const a (Array Int Int)) (declare-const lo Int) (declare-const mid Int) (declare-const hi Int) (declare-const s State)
(assert (<= lo mid hi))
(assert (distinct (loop a lo hi s) (loop a mid hi (loop a lo mid s))))
(check-sat)
