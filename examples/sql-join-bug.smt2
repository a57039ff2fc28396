; sql-join.smt2 with a planted bug: the optimiser adds a DISTINCT, as if `id` were a key.
; Run it with --model to see tables on which the queries differ.
;
;   orders(customer, amount), customers(id, region). A customer may be listed twice.
;
;   SELECT SUM(amount), COUNT(*)              SELECT SUM(amount), COUNT(*)
;   FROM orders, customers                    FROM (SELECT DISTINCT id FROM customers WHERE region = wanted)
;   WHERE customer = id AND region = wanted   JOIN (SELECT * FROM orders WHERE amount > 0)
;     AND amount > 0                          ON id = customer
(declare-const orders (Table Int Int))
(declare-const customers (Table Int String))
(declare-const wanted String)

(define-const as-written (Table Int Int Int String)
  (bag.filter
    (lambda ((row (Tuple Int Int Int String)))
      (and (= ((_ tuple.select 0) row) ((_ tuple.select 2) row))
           (= ((_ tuple.select 3) row) wanted)
           (> ((_ tuple.select 1) row) 0)))
    (table.product orders customers)))

(define-const local (Table Int String)
  (bag.filter (lambda ((row (Tuple Int String))) (= ((_ tuple.select 1) row) wanted)) customers))
(define-const paid (Table Int Int)
  (bag.filter (lambda ((row (Tuple Int Int))) (> ((_ tuple.select 1) row) 0)) orders))
(define-const optimised (Table Int Int Int)
  ((_ table.join 0 0) (bag.setof ((_ table.project 0) local)) paid))

(echo "both queries give the same total")
(push 1)
(assert (distinct (bag.sum (lambda ((row (Tuple Int Int Int String))) ((_ tuple.select 1) row)) as-written)
                  (bag.sum (lambda ((row (Tuple Int Int Int))) ((_ tuple.select 2) row)) optimised)))
(set-info :status sat)
(check-sat)
(pop 1)

(echo "and the same count")
(push 1)
(assert (distinct (bag.card as-written) (bag.card optimised)))
(set-info :status sat)
(check-sat)
(pop 1)

(define-fun add ((row (Tuple Int Int)) (so-far (Tuple Int Int))) (Tuple Int Int)
  (tuple ((_ tuple.select 0) row) (+ ((_ tuple.select 1) row) ((_ tuple.select 1) so-far))))
(define-fun by-customer ((rows (Table Int Int))) (Table Int Int)
  ((_ table.aggr 0) add (tuple 0 0) rows))

(echo "and the same totals with GROUP BY customer")
(push 1)
(assert (distinct (by-customer ((_ table.project 0 1) as-written))
                  (by-customer ((_ table.project 1 2) optimised))))
(set-info :status sat)
(check-sat)
(pop 1)

(echo "and the same set of customers")
(push 1)
(assert (distinct (bag.setof ((_ table.project 0) as-written)) (bag.setof ((_ table.project 0) optimised))))
(set-info :status unsat)
(check-sat)
(pop 1)
