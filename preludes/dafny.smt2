; What Dafny's sets, multisets and sequences mean. docs/preludes.md describes this format.
;
; Boogie gives all values one sort, so each collection has a view: the set, bag or sequence that it
; stands for. An `iset` is a map like a `set` and may be infinite, so only what Dafny has typed as a
; set or multiset, or has built from those, is tied to its view.
;
; A trigger can match a value of any type, so each fact holds only where its arguments have the types
; that Boogie declares. Dafny's collections hold boxes.

(declare-sort U 0)
(declare-sort Type 0)
(define-sort T@U () U)
(define-sort T@T () Type)

(declare-fun $Is (U U) Bool)
(declare-fun MapType0Select (U U) U)
(declare-fun MapType0Store (U U U) U)
(declare-fun U_2_bool (U) Bool)
(declare-fun U_2_int (U) Int)

; Of Dafny's own axioms, these facts are all that is kept. The others breed sequences without end.
(set-info :replaces "DafnyPre.")
(define-fun LitInt ((n Int)) Int n)
(define-fun Lit ((x U)) U x)
(define-fun Mul ((m Int) (n Int)) Int (* m n))
(define-fun Div ((m Int) (n Int)) Int (div m n))
(define-fun Mod ((m Int) (n Int)) Int (mod m n))
(declare-fun type (U) Type)
(declare-const BoxType Type)
(declare-fun $Box (U) U)
(declare-fun $Unbox (Type U) U)
(assert (forall ((x U))
  (! (and (= (type ($Box x)) BoxType) (= ($Unbox (type x) ($Box x)) x))
     :pattern (($Box x)))))

(declare-const intType Type)
(declare-fun SeqType (Type) Type)
(define-fun |is box| ((x U)) Bool (= (type x) BoxType))

; Views hold the numbers of the elements. Counting in `U` itself would have to name all its terms.
(declare-fun |number of| (U) Int)
(declare-fun |with number| (Int) U)
(assert (forall ((x U))
  (! (= (|with number| (|number of| x)) x)
     :pattern ((|number of| x)))))

; ---- Sets

(declare-fun |is set| (U) Bool)
(declare-fun |as set| (U) (Set Int))
(define-fun |makes set| ((s U) (view (Set Int))) Bool (and (|is set| s) (= (|as set| s) view)))

(declare-fun TSet (U) U)
(assert (forall ((s U) (t U))
  (! (=> ($Is s (TSet t)) (|is set| s))
     :pattern (($Is s (TSet t))))))

(declare-fun |Set#Empty| (Type) U)
(assert (forall ((k Type))
  (! (=> (= k BoxType)
         (|makes set| (|Set#Empty| k) (as set.empty (Set Int))))
     :pattern ((|Set#Empty| k)))))

(declare-fun |Set#Singleton| (U) U)
(assert (forall ((x U))
  (! (=> (|is box| x)
         (|makes set| (|Set#Singleton| x) (set.singleton (|number of| x))))
     :pattern ((|Set#Singleton| x)))))

(declare-fun |Set#UnionOne| (U U) U)
(assert (forall ((s U) (x U))
  (! (=> (and (|is set| s) (|is box| x))
         (|makes set| (|Set#UnionOne| s x) (set.insert (|number of| x) (|as set| s))))
     :pattern ((|Set#UnionOne| s x)))))

(declare-fun |Set#Union| (U U) U)
(assert (forall ((s U) (t U))
  (! (=> (and (|is set| s) (|is set| t))
         (|makes set| (|Set#Union| s t) (set.union (|as set| s) (|as set| t))))
     :pattern ((|Set#Union| s t)))))

(declare-fun |Set#Intersection| (U U) U)
(assert (forall ((s U) (t U))
  (! (=> (and (|is set| s) (|is set| t))
         (|makes set| (|Set#Intersection| s t) (set.inter (|as set| s) (|as set| t))))
     :pattern ((|Set#Intersection| s t)))))

(declare-fun |Set#Difference| (U U) U)
(assert (forall ((s U) (t U))
  (! (=> (and (|is set| s) (|is set| t))
         (|makes set| (|Set#Difference| s t) (set.minus (|as set| s) (|as set| t))))
     :pattern ((|Set#Difference| s t)))))

(declare-fun |Set#Card| (U) Int)
(assert (forall ((s U))
  (! (=> (|is set| s)
         (= (|Set#Card| s) (set.card (|as set| s))))
     :pattern ((|Set#Card| s)))))

(declare-fun |Set#Subset| (U U) Bool)
(assert (forall ((s U) (t U))
  (! (=> (and (|is set| s) (|is set| t))
         (= (|Set#Subset| s t) (set.subset (|as set| s) (|as set| t))))
     :pattern ((|Set#Subset| s t)))))

(declare-fun |Set#Equal| (U U) Bool)
(assert (forall ((s U) (t U))
  (! (=> (and (|is set| s) (|is set| t) (= (type s) (type t)))
         (= (|Set#Equal| s t) (= s t) (= (|as set| s) (|as set| t))))
     :pattern ((|Set#Equal| s t)))))

(declare-fun |Set#Disjoint| (U U) Bool)
(assert (forall ((s U) (t U))
  (! (=> (and (|is set| s) (|is set| t))
         (= (|Set#Disjoint| s t) (set.is_empty (set.inter (|as set| s) (|as set| t)))))
     :pattern ((|Set#Disjoint| s t)))))

(assert (forall ((s U) (x U))
  (! (=> (and (|is set| s) (|is box| x))
         (= (U_2_bool (MapType0Select s x)) (set.member (|number of| x) (|as set| s))))
     :pattern ((U_2_bool (MapType0Select s x))))))

; ---- Multisets. Their union adds the counts.

(declare-fun |is bag| (U) Bool)
(declare-fun |as bag| (U) (Bag Int))
(define-fun |makes bag| ((s U) (view (Bag Int))) Bool (and (|is bag| s) (= (|as bag| s) view)))

(declare-fun TMultiSet (U) U)
(assert (forall ((s U) (t U))
  (! (=> ($Is s (TMultiSet t)) (|is bag| s))
     :pattern (($Is s (TMultiSet t))))))

(declare-fun |MultiSet#Empty| (Type) U)
(assert (forall ((k Type))
  (! (=> (= k BoxType)
         (|makes bag| (|MultiSet#Empty| k) (as bag.empty (Bag Int))))
     :pattern ((|MultiSet#Empty| k)))))

(declare-fun |MultiSet#Singleton| (U) U)
(assert (forall ((x U))
  (! (=> (|is box| x)
         (|makes bag| (|MultiSet#Singleton| x) (bag (|number of| x) 1)))
     :pattern ((|MultiSet#Singleton| x)))))

(declare-fun |MultiSet#UnionOne| (U U) U)
(assert (forall ((s U) (x U))
  (! (=> (and (|is bag| s) (|is box| x))
         (|makes bag| (|MultiSet#UnionOne| s x) (bag.union_disjoint (|as bag| s) (bag (|number of| x) 1))))
     :pattern ((|MultiSet#UnionOne| s x)))))

(declare-fun |MultiSet#Union| (U U) U)
(assert (forall ((s U) (t U))
  (! (=> (and (|is bag| s) (|is bag| t))
         (|makes bag| (|MultiSet#Union| s t) (bag.union_disjoint (|as bag| s) (|as bag| t))))
     :pattern ((|MultiSet#Union| s t)))))

(declare-fun |MultiSet#Intersection| (U U) U)
(assert (forall ((s U) (t U))
  (! (=> (and (|is bag| s) (|is bag| t))
         (|makes bag| (|MultiSet#Intersection| s t) (bag.inter_min (|as bag| s) (|as bag| t))))
     :pattern ((|MultiSet#Intersection| s t)))))

(declare-fun |MultiSet#Difference| (U U) U)
(assert (forall ((s U) (t U))
  (! (=> (and (|is bag| s) (|is bag| t))
         (|makes bag| (|MultiSet#Difference| s t) (bag.difference_subtract (|as bag| s) (|as bag| t))))
     :pattern ((|MultiSet#Difference| s t)))))

(declare-fun |MultiSet#Card| (U) Int)
(assert (forall ((s U))
  (! (=> (|is bag| s)
         (= (|MultiSet#Card| s) (bag.card (|as bag| s))))
     :pattern ((|MultiSet#Card| s)))))

(declare-fun |MultiSet#Subset| (U U) Bool)
(assert (forall ((s U) (t U))
  (! (=> (and (|is bag| s) (|is bag| t))
         (= (|MultiSet#Subset| s t) (bag.subbag (|as bag| s) (|as bag| t))))
     :pattern ((|MultiSet#Subset| s t)))))

(declare-fun |MultiSet#Equal| (U U) Bool)
(assert (forall ((s U) (t U))
  (! (=> (and (|is bag| s) (|is bag| t) (= (type s) (type t)))
         (= (|MultiSet#Equal| s t) (= s t) (= (|as bag| s) (|as bag| t))))
     :pattern ((|MultiSet#Equal| s t)))))

(declare-fun |MultiSet#Disjoint| (U U) Bool)
(assert (forall ((s U) (t U))
  (! (=> (and (|is bag| s) (|is bag| t))
         (= (|MultiSet#Disjoint| s t) (= (bag.inter_min (|as bag| s) (|as bag| t)) (as bag.empty (Bag Int)))))
     :pattern ((|MultiSet#Disjoint| s t)))))

(assert (forall ((s U) (x U))
  (! (=> (and (|is bag| s) (|is box| x))
         (= (U_2_int (MapType0Select s x)) (bag.count (|number of| x) (|as bag| s))))
     :pattern ((U_2_int (MapType0Select s x))))))
(assert (forall ((s U) (x U) (y U))
  (! (=> (and (|is bag| s) (<= 0 (U_2_int y)) (|is box| x) (= (type y) intType))
         (|makes bag| (MapType0Store s x y)
           (bag.union_disjoint (bag.difference_remove (|as bag| s) (bag (|number of| x) 1)) (bag (|number of| x) (U_2_int y)))))
     :pattern ((MapType0Store s x y)))))

(declare-fun |MultiSet#FromSet| (U) U)
(assert (forall ((s U))
  (! (=> (|is set| s)
         (|makes bag| (|MultiSet#FromSet| s) (bag.from_set (|as set| s))))
     :pattern ((|MultiSet#FromSet| s)))))

; ---- Sequences. All are finite. Out of range, Dafny leaves the operators open.

(define-fun |is seq| ((s U)) Bool (= (type s) (SeqType BoxType)))
(declare-fun |as seq| (U) (Seq Int))
(define-fun |makes seq| ((s U) (view (Seq Int))) Bool (and (|is seq| s) (= (|as seq| s) view)))

(declare-fun |Seq#Empty| (Type) U)
(assert (forall ((k Type))
  (! (=> (= k BoxType)
         (|makes seq| (|Seq#Empty| k) (as seq.empty (Seq Int))))
     :pattern ((|Seq#Empty| k)))))

(declare-fun |Seq#Singleton| (U) U)
(assert (forall ((x U))
  (! (=> (|is box| x)
         (|makes seq| (|Seq#Singleton| x) (seq.unit (|number of| x))))
     :pattern ((|Seq#Singleton| x)))))

; A concatenation is far easier to reason about if it holds without a condition, so it gets a name.
(declare-fun |Seq#Build| (U U) U)
(declare-fun |view with| (U U) (Seq Int))
(assert (forall ((s U) (x U))
  (! (and (= (|view with| s x) (seq.++ (|as seq| s) (seq.unit (|number of| x))))
          (=> (and (|is seq| s) (|is box| x)) (|makes seq| (|Seq#Build| s x) (|view with| s x))))
     :pattern ((|Seq#Build| s x)))))

(declare-fun |Seq#Append| (U U) U)
(declare-fun |both views| (U U) (Seq Int))
(assert (forall ((s U) (t U))
  (! (and (= (|both views| s t) (seq.++ (|as seq| s) (|as seq| t)))
          (=> (and (|is seq| s) (|is seq| t)) (|makes seq| (|Seq#Append| s t) (|both views| s t))))
     :pattern ((|Seq#Append| s t)))))

(declare-fun |Seq#Update| (U Int U) U)
(assert (forall ((s U) (i Int) (x U))
  (! (=> (and (|is seq| s) (|is box| x) (<= 0 i) (< i (seq.len (|as seq| s))))
         (|makes seq| (|Seq#Update| s i x) (seq.update (|as seq| s) i (seq.unit (|number of| x)))))
     :pattern ((|Seq#Update| s i x)))))

(declare-fun |Seq#Take| (U Int) U)
(assert (forall ((s U) (n Int))
  (! (=> (and (|is seq| s) (<= 0 n (seq.len (|as seq| s))))
         (|makes seq| (|Seq#Take| s n) (seq.extract (|as seq| s) 0 n)))
     :pattern ((|Seq#Take| s n)))))

(declare-fun |Seq#Drop| (U Int) U)
(assert (forall ((s U) (n Int))
  (! (=> (and (|is seq| s) (<= 0 n (seq.len (|as seq| s))))
         (|makes seq| (|Seq#Drop| s n) (seq.extract (|as seq| s) n (- (seq.len (|as seq| s)) n))))
     :pattern ((|Seq#Drop| s n)))))

(declare-fun |Seq#Length| (U) Int)
(assert (forall ((s U))
  (! (=> (|is seq| s)
         (= (|Seq#Length| s) (seq.len (|as seq| s))))
     :pattern ((|Seq#Length| s)))))

(declare-fun |Seq#Index| (U Int) U)
(assert (forall ((s U) (i Int))
  (! (=> (and (|is seq| s) (<= 0 i) (< i (seq.len (|as seq| s))))
         (and (|is box| (|Seq#Index| s i)) (= (|number of| (|Seq#Index| s i)) (seq.nth (|as seq| s) i))))
     :pattern ((|Seq#Index| s i)))))

(declare-fun |Seq#Contains| (U U) Bool)
(assert (forall ((s U) (x U))
  (! (=> (and (|is seq| s) (|is box| x))
         (= (|Seq#Contains| s x) (seq.contains (|as seq| s) (seq.unit (|number of| x)))))
     :pattern ((|Seq#Contains| s x)))))

(declare-fun |Seq#Equal| (U U) Bool)
(assert (forall ((s U) (t U))
  (! (=> (and (|is seq| s) (|is seq| t))
         (= (|Seq#Equal| s t) (= s t) (= (|as seq| s) (|as seq| t))))
     :pattern ((|Seq#Equal| s t)))))

(declare-fun |MultiSet#FromSeq| (U) U)
(assert (forall ((s U))
  (! (=> (|is seq| s)
         (|makes bag| (|MultiSet#FromSeq| s) (seq.bagof (|as seq| s))))
     :pattern ((|MultiSet#FromSeq| s)))))
