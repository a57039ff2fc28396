; Writing one cell of a matrix changes its total by the difference.
(define-fun-rec row ((r (Array Int Int)) (n Int)) Int (ite (<= n 0) 0 (+ (row r (- n 1)) (select r (- n 1)))))
(define-fun-rec whole ((m (Array Int (Array Int Int))) (h Int) (w Int)) Int (ite (<= h 0) 0 (+ (whole m (- h 1) w) (row (select m (- h 1)) w))))
(declare-const m (Array Int (Array Int Int)))
(declare-const h Int) (declare-const w Int) (declare-const i Int) (declare-const j Int) (declare-const v Int)
(assert (and (<= 0 i) (< i h) (<= 0 j) (< j w)))
(assert (distinct (whole (store m i (store (select m i) j v)) h w) (+ (whole m h w) v (- (select (select m i) j)))))
(check-sat)
