; As in token-calls.smt2, but call 7 reads the receiver's balance before it debits the sender, so paying
; oneself makes money. With --model, the other calls do nothing.
(define-sort Address () (_ BitVec 160))
(define-sort Word () (_ BitVec 256))
(define-sort Ledger () (Array Address Word))
(declare-datatype Method ((transfer) (mint) (other)))

(define-fun credit ((l Ledger) (a Address) (v Word)) Ledger (store l a (bvadd (select l a) v)))
(define-fun debit ((l Ledger) (a Address) (v Word)) Ledger (store l a (bvsub (select l a) v)))

(define-fun call ((m Method) (from Address) (to Address) (v Word)
                  (held Ledger) (supply Word) (held2 Ledger) (supply2 Word)) Bool
  (ite (and (= m transfer) (bvule v (select held from)))
       (and (= held2 (credit (debit held from v) to v)) (= supply2 supply))
  (ite (and (= m mint) (bvuge (bvadd supply v) supply))
       (and (= held2 (credit held to v)) (= supply2 (bvadd supply v)))
       (and (= held2 held) (= supply2 supply)))))

(define-fun hasty ((m Method) (from Address) (to Address) (v Word)
                   (held Ledger) (supply Word) (held2 Ledger) (supply2 Word)) Bool
  (ite (and (= m transfer) (bvule v (select held from)))
       (and (= held2 (store (debit held from v) to (bvadd (select held to) v))) (= supply2 supply))
       (call m from to v held supply held2 supply2)))

(declare-const held0 Ledger) (declare-const supply0 Word)
(assert (array.has_sum (lambda ((a Address)) (ubv_to_int (select held0 a))) (ubv_to_int supply0)))

(declare-const m1 Method) (declare-const from1 Address) (declare-const to1 Address)
(declare-const v1 Word) (declare-const held1 Ledger) (declare-const supply1 Word)
(assert (call m1 from1 to1 v1 held0 supply0 held1 supply1))

(declare-const m2 Method) (declare-const from2 Address) (declare-const to2 Address)
(declare-const v2 Word) (declare-const held2 Ledger) (declare-const supply2 Word)
(assert (call m2 from2 to2 v2 held1 supply1 held2 supply2))

(declare-const m3 Method) (declare-const from3 Address) (declare-const to3 Address)
(declare-const v3 Word) (declare-const held3 Ledger) (declare-const supply3 Word)
(assert (call m3 from3 to3 v3 held2 supply2 held3 supply3))

(declare-const m4 Method) (declare-const from4 Address) (declare-const to4 Address)
(declare-const v4 Word) (declare-const held4 Ledger) (declare-const supply4 Word)
(assert (call m4 from4 to4 v4 held3 supply3 held4 supply4))

(declare-const m5 Method) (declare-const from5 Address) (declare-const to5 Address)
(declare-const v5 Word) (declare-const held5 Ledger) (declare-const supply5 Word)
(assert (call m5 from5 to5 v5 held4 supply4 held5 supply5))

(declare-const m6 Method) (declare-const from6 Address) (declare-const to6 Address)
(declare-const v6 Word) (declare-const held6 Ledger) (declare-const supply6 Word)
(assert (call m6 from6 to6 v6 held5 supply5 held6 supply6))

(declare-const m7 Method) (declare-const from7 Address) (declare-const to7 Address)
(declare-const v7 Word) (declare-const held7 Ledger) (declare-const supply7 Word)
(assert (hasty m7 from7 to7 v7 held6 supply6 held7 supply7))

(declare-const m8 Method) (declare-const from8 Address) (declare-const to8 Address)
(declare-const v8 Word) (declare-const held8 Ledger) (declare-const supply8 Word)
(assert (call m8 from8 to8 v8 held7 supply7 held8 supply8))

(declare-const m9 Method) (declare-const from9 Address) (declare-const to9 Address)
(declare-const v9 Word) (declare-const held9 Ledger) (declare-const supply9 Word)
(assert (call m9 from9 to9 v9 held8 supply8 held9 supply9))

(declare-const m10 Method) (declare-const from10 Address) (declare-const to10 Address)
(declare-const v10 Word) (declare-const held10 Ledger) (declare-const supply10 Word)
(assert (call m10 from10 to10 v10 held9 supply9 held10 supply10))

(declare-const m11 Method) (declare-const from11 Address) (declare-const to11 Address)
(declare-const v11 Word) (declare-const held11 Ledger) (declare-const supply11 Word)
(assert (call m11 from11 to11 v11 held10 supply10 held11 supply11))

(declare-const m12 Method) (declare-const from12 Address) (declare-const to12 Address)
(declare-const v12 Word) (declare-const held12 Ledger) (declare-const supply12 Word)
(assert (call m12 from12 to12 v12 held11 supply11 held12 supply12))

(declare-const anyone Address)
(assert (bvugt (select held12 anyone) supply12))
(set-info :status sat)
(check-sat)
