; Two weeks of a ward with three nurses. Each day needs one of them by day and one by night.
; A nurse works spells of two to four shifts, days before nights, and then rests. The load is to be even,
; and after that as many wishes as possible come true.
(declare-datatype Shift ((off) (day) (night)))
(declare-const rota (Array Int (Array Int Shift)))   ; by nurse, then by date
(define-fun dates () Int 14)
(define-fun has ((nurse Int) (shift Shift)) RegLan
  (re.at (lambda ((date Int)) (= (rota nurse date) shift))))
(define-fun spell ((nurse Int)) RegLan
  (re.inter (re.++ (re.* (has nurse day)) (re.* (has nurse night)))
            ((_ re.loop 2 4) re.allchar)))
(define-fun load ((nurse Int)) Int
  (array.count (lambda ((date Int)) (distinct (rota nurse date) off)) 0 dates))
(define-fun keeps-the-rules ((nurse Int)) Bool
  (array.in_re 0 dates
    (re.++ (re.* (has nurse off))
           (re.* (re.++ (spell nurse) (re.+ (has nurse off))))
           (re.opt (spell nurse)))))

(assert (and (keeps-the-rules 0) (keeps-the-rules 1) (keeps-the-rules 2)))
(assert (forall ((date Int) (shift Shift))
  (=> (and (<= 0 date) (< date dates) (distinct shift off))
      (exists ((nurse Int)) (and (<= 0 nurse 2) (= (rota nurse date) shift))))))

(define-fun heaviest-load () Int (array.max load 0 3))
(minimize heaviest-load)
(assert-soft (= (rota 0 5) (rota 0 6) off) :weight 2 :id wishes)
(assert-soft (= (rota 1 6) off) :id wishes)
(assert-soft (= (rota 2 12) (rota 2 13) off) :weight 2 :id wishes)
(set-info :status sat)
(check-sat)
(get-objectives)
(get-value ((seq.of_array (rota 0) 0 dates) (seq.of_array (rota 1) 0 dates) (seq.of_array (rota 2) 0 dates)))
