(assert (exists ((s (Set Int))) (set.member 1 s)))
(check-sat)
