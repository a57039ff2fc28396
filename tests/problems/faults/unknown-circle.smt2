(set-logic QF_NRA)(declare-const x Real)(declare-const y Real)(assert (= (+ (* x x) (* y y)) 1.0))(assert (> x 0.1))(assert (> y 0.1))(check-sat)
