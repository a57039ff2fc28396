; Swapping two cells keeps a product.
(declare-const s (Seq Int)) (declare-const i Int) (declare-const j Int)
(define-fun product ((s (Seq Int))) Int (seq.foldl (lambda ((r Int) (x Int)) (* r x)) 1 s))
(assert (and (<= 0 i) (< i j) (< j (seq.len s))))
(assert (distinct (product s) (product (seq.update (seq.update s i (seq.unit (seq.nth s j))) j (seq.unit (seq.nth s i))))))
(check-sat)
