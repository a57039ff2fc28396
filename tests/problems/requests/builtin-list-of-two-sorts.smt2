; Lists of two sorts stand beside each other, and none is its own tail.
(declare-const flags (List Bool)) (declare-const rows (List (List Int)))
(assert (= flags (insert true (as nil (List Bool)))))
(assert (and (is-insert rows) (not (= (as nil (List Int)) (head rows))) ((_ is nil) (tail rows))))
(assert (= 4 (match (head rows) ((nil 0) ((insert first rest) first)))))
(check-sat)
(assert (= (tail flags) (ite (head flags) flags (as nil (List Bool)))))
(check-sat)
