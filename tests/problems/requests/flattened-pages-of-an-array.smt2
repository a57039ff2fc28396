; Pages of at most 512 bytes each make a file of at most so many times that.
(define-fun-rec file ((pages (Array Int (Seq Int))) (n Int)) (Seq Int)
  (ite (<= n 0) (as seq.empty (Seq Int)) (seq.++ (file pages (- n 1)) (select pages (- n 1)))))
(declare-const pages (Array Int (Seq Int))) (declare-const n Int)
(assert (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (<= (seq.len (select pages i)) 512))))
(assert (and (<= 0 n) (> (seq.len (file pages n)) (* 512 n))))
(check-sat)
