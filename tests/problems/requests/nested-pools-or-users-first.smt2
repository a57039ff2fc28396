; A ledger has the same total by pools and by users.
(declare-sort Pool 0) (declare-sort User 0)
(declare-const pools (Set Pool)) (declare-const users (Set User))
(declare-const held (Array Pool (Array User Int)))
(assert (distinct (set.sum (lambda ((p Pool)) (set.sum (select held p) users)) pools)
                  (set.sum (lambda ((u User)) (set.sum (lambda ((p Pool)) (select (select held p) u)) pools)) users)))
(check-sat)
