; token.smt2 with a planted bug: both balances are read before either is written,
; so a transfer to oneself mints tokens.
; Run it with --model to see a counterexample.
;
;   transfer(from, to, amount):
;       require(0 <= amount <= balance[from])
;       balance[from], balance[to] = balance[from] - amount, balance[to] + amount
(define-sort Address () (_ BitVec 160))
(declare-const balance (Array Address Int))
(declare-const supply Int)
(declare-const amount Int)
(declare-const from Address)
(declare-const to Address)
(assert (array.has_sum balance supply))
(assert (forall ((owner Address)) (>= (select balance owner) 0)))
(assert (<= 0 amount (select balance from)))

(define-fun debited () (Array Address Int) (store balance from (- (select balance from) amount)))
(define-fun after () (Array Address Int) (store debited to (+ (select balance to) amount)))

(echo "the supply is unchanged")
(push 1)
(assert (not (array.has_sum after supply)))
(set-info :status sat)
(check-sat)
(pop 1)

(echo "no balance outgrows the supply")
(push 1)
(assert (> (select after to) supply))
(set-info :status sat)
(check-sat)
(pop 1)
