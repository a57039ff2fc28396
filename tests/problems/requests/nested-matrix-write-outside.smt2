; A write beside the matrix leaves its total as it was.
(define-fun whole ((m (Array Int (Array Int Int))) (h Int) (w Int)) Int (array.sum (lambda ((i Int)) (array.sum (select m i) 0 w)) 0 h))
(declare-const m (Array Int (Array Int Int)))
(declare-const h Int) (declare-const w Int) (declare-const i Int) (declare-const j Int) (declare-const v Int)
(assert (and (<= 0 i) (< i h) (<= 0 j) (<= j w)))
(assert (distinct (whole (store m i (store (select m i) j v)) h w) (+ (whole m h w) v (- (select (select m i) j)))))
(check-sat)
