; A channel delivers a prefix of what was sent,
; but it overtakes.
(set-logic HORN)
(declare-fun C ((Seq Int) (Seq Int) (Seq Int)) Bool)
(assert (C (as seq.empty (Seq Int)) (as seq.empty (Seq Int)) (as seq.empty (Seq Int))))
(assert (forall ((sent (Seq Int)) (wire (Seq Int)) (got (Seq Int)) (x Int))
  (=> (C sent wire got) (C (seq.++ sent (seq.unit x)) (seq.++ (seq.unit x) wire) got))))
(assert (forall ((sent (Seq Int)) (wire (Seq Int)) (got (Seq Int)))
  (=> (and (C sent wire got) (> (seq.len wire) 0))
      (C sent (seq.extract wire 1 (- (seq.len wire) 1)) (seq.++ got (seq.unit (seq.nth wire 0)))))))
(assert (forall ((sent (Seq Int)) (wire (Seq Int)) (got (Seq Int)))
  (=> (and (C sent wire got) (= (seq.len wire) 0) (distinct sent got))
      false)))
(check-sat)
