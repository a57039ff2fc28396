; A rolling hash of a message is that of its header, body and trailer in turn.
(define-fun hash ((h Int) (s (Seq Int))) Int (seq.foldl (lambda ((h Int) (x Int)) (mod (+ (* 31 h) x) 1000003)) h s))
(declare-const m (Seq Int)) (declare-const i Int) (declare-const j Int)
(assert (<= 0 i j (seq.len m)))
(assert (distinct (hash 7 m) (hash (hash (hash 7 (seq.extract m 0 i)) (seq.extract m i (- j i))) (seq.extract m j (- (seq.len m) j)))))
(check-sat)
