; A recursive replay may resume from a snapshot that was taken after any number of events.
(declare-sort State 0) (declare-sort Event 0)
(declare-fun apply (State Event) State)
(define-fun-rec replay ((s State) (log (Seq Event))) State
  (ite (= (seq.len log) 0) s (replay (apply s (seq.nth log 0)) (seq.extract log 1 (- (seq.len log) 1)))))
(declare-const start State) (declare-const snapshot State) (declare-const log (Seq Event)) (declare-const k Int)
(assert (<= 0 k (seq.len log)))
(assert (= snapshot (replay start (seq.extract log 0 k))))
(assert (distinct (replay start log) (replay snapshot (seq.extract log k (- (seq.len log) k)))))
(check-sat)
