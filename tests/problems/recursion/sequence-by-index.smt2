; A sum by index into a sequence.
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(define-fun-rec from ((z (Seq Int)) (c Int)) Int (ite (>= c (seq.len z)) 0 (+ (seq.nth z c) (from z (+ c 1)))))
(assert (not (= (from (seq.++ s t) 0) (+ (from s 0) (from t 0)))))
(check-sat)
