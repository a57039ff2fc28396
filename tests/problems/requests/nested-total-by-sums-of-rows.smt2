; A ledger keeps each row's sum, and their grand total, when one cell is raised.
(declare-const m (Array Int (Array Int Int))) (declare-const grand Int) (declare-const n Int) (declare-const w Int)
(define-fun whole ((m (Array Int (Array Int Int)))) Int (array.sum (lambda ((i Int)) (array.sum (select m i) 0 w)) 0 n))
(declare-const i Int) (declare-const row (Array Int Int))
(assert (and (<= 0 i) (< i n) (= grand (whole m))))
(assert (distinct (whole (store m i row)) (+ grand (array.sum row 0 w) (- (array.sum (select m i) 0 w)))))
(check-sat)
