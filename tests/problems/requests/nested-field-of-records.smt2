; Staking more raises the sum of one field of a mapping's records.
(declare-datatype Stake ((stake (amount Int) (since Int))))
(declare-const m (Array Int Stake)) (declare-const staked Int) (declare-const a Int) (declare-const x Int)
(define-fun sound ((m (Array Int Stake)) (s Int)) Bool
  (and (array.has_sum (lambda ((o Int)) (amount (select m o))) s) (forall ((o Int)) (<= 0 (amount (select m o))))))
(assert (and (sound m staked) (<= 0 x)))
(assert (not (and (<= (amount (select m a)) staked) (sound (store m a (stake (+ (amount (select m a)) x) 7)) (+ staked x)))))
(check-sat)
