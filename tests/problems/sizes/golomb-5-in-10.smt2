; A ruler on which no distance comes twice.
(declare-const marks (Set Int))
(assert (set.all (lambda ((x Int)) (<= 0 x 10)) marks))
(assert (= (set.card marks) 5))
(assert (forall ((d Int)) (=> (<= 1 d 10)
  (<= (set.card (set.filter (lambda ((x Int)) (set.member (+ x d) marks)) marks)) 1))))
(check-sat)
