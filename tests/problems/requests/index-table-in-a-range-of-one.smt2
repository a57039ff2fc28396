; A table without repeats over 1..n adds up to what the indices do, so it keeps any total of them.
(declare-const p (Array Int Int)) (declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const n Int)
(define-fun-rec total ((a (Array Int Int)) (n Int)) Int (ite (<= n 0) 0 (+ (total a (- n 1)) (select a n))))
(assert (forall ((i Int)) (=> (<= 1 i n) (and (<= 1 (select p i) n) (= (select b i) (select a (select p i)))))))
(assert (forall ((i Int) (j Int)) (=> (and (<= 1 i n) (<= 1 j n) (distinct i j)) (distinct (select p i) (select p j)))))
(assert (distinct (total a n) (total b n)))
(check-sat)
