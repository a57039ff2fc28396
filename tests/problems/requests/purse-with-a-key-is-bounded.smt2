; With one record for each of three currencies, a purse holds at most three times the cap.
(declare-datatype Currency ((gold) (silver) (copper)))
(declare-datatype Coin ((coin (kind Currency) (worth Int))))
(declare-const purse (Set Coin))
(assert (forall ((c Coin)) (=> (set.member c purse) (<= 0 (worth c) 1000000000000000000000))))
(assert (forall ((c Coin) (d Coin)) (=> (and (set.member c purse) (set.member d purse) (= (kind c) (kind d))) (= c d))))
(assert (> (set.sum (lambda ((c Coin)) (worth c)) purse) 3000000000000000000000))
(check-sat)
