; A transfer keeps each token's supply equal to the sum of its balances.
(declare-const m (Array Int (Array Int Int))) (declare-const supply (Array Int Int))
(declare-const t Int) (declare-const a Int) (declare-const b Int) (declare-const x Int)
(define-fun sound ((m (Array Int (Array Int Int)))) Bool (forall ((t Int)) (array.has_sum (select m t) (select supply t))))
(define-fun add ((m (Array Int (Array Int Int))) (o Int) (x Int)) (Array Int (Array Int Int))
  (store m t (store (select m t) o (+ (select (select m t) o) x))))
(assert (sound m))
(assert (not (sound (add (add m a (- x)) b x))))
(check-sat)
