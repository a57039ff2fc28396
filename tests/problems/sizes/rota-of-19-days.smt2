; In four weeks, work comes in spells of two or three days, and twice there are two days off.
(declare-const work (Set Int))
(assert (set.subset work (set.range 0 27)))
(define-fun on () RegLan (re.at work))
(define-fun off () RegLan (re.diff re.allchar on))
(assert (array.in_re 0 28 (re.* (re.++ ((_ re.loop 2 3) on) (re.+ off)))))
(assert (array.in_re 0 28 ((_ re.^ 2) (re.++ re.all off off re.all))))
(assert (>= (set.card work) 19))
(check-sat)
