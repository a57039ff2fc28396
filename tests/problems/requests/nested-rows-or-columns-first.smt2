; A matrix has the same total by rows and by columns.
(declare-fun cell (Int Int) Int)
(declare-const h Int) (declare-const w Int)
(define-fun-rec row ((i Int) (n Int)) Int (ite (<= n 0) 0 (+ (row i (- n 1)) (cell i (- n 1)))))
(define-fun-rec column ((j Int) (n Int)) Int (ite (<= n 0) 0 (+ (column j (- n 1)) (cell (- n 1) j))))
(define-fun-rec rows ((n Int)) Int (ite (<= n 0) 0 (+ (rows (- n 1)) (row (- n 1) w))))
(define-fun-rec columns ((n Int)) Int (ite (<= n 0) 0 (+ (columns (- n 1)) (column (- n 1) h))))
(assert (distinct (rows h) (columns w)))
(check-sat)
