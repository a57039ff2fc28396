; unsat: the path from 1 to 2 leads through 1.5, whether the relation is declared, defined or an array.
(declare-fun declared (Real Real) Bool)
(define-fun defined ((x Real) (y Real)) Bool (declared x y))
(declare-const stored (Array Real Real Bool))
(assert (and (declared 1 1.5) (declared 1.5 2) (select stored 1 1.5) (select stored 1.5 2)))
(assert (not (and ((_ transitive-closure declared) 1 2)
                  ((_ transitive-closure defined) 1 2)
                  ((_ transitive-closure stored) 1 2))))
(check-sat)
