; The same with the owner as the first key.
(declare-const m (Array Int (Array Int Int))) (declare-const supply (Array Int Int))
(declare-const t Int) (declare-const a Int) (declare-const x Int)
(define-fun sound ((m (Array Int (Array Int Int))) (supply (Array Int Int))) Bool
  (forall ((t Int)) (array.has_sum (lambda ((o Int)) (select (select m o) t)) (select supply t))))
(assert (sound m supply))
(assert (not (sound (store m a (store (select m a) t (+ (select (select m a) t) x))) (store supply t (+ (select supply t) x)))))
(check-sat)
