; What Dafny's sets, multisets, sequences and maps mean. docs/clients.md describes this format.
;
; Boogie gives all values one sort. Here each value is a number, which stands for an integer, a
; sequence, a set or a box according to its type. A type with infinitely many values uses every number,
; so boxing it keeps the number, and a collection is a collection of numbers.
;
; A trigger can match a value of any type, so each meaning and fact holds of all numbers.

(declare-sort Type 0)
(define-sort T@T () Type)
(declare-const BoxType Type)
(declare-const intType Type)
(declare-const boolType Type)
(declare-const DatatypeTypeType Type)
(declare-fun MapType0Type (Type Type) Type)

(if-declared type
  ; Dafny 2 guards each variable by its `type`, so a value has one.
  ((declare-datatype U ((|value of| (|type of| Type) (|number of| Int))))
   (define-fun type ((x U)) Type (|type of| x))
   (declare-fun SeqType (Type) Type)
   (declare-fun MapType (Type Type) Type)
   (define-const |seq type| Type (SeqType BoxType))
   (define-const |map type| Type (MapType BoxType BoxType))
   (if-declared SetType
     ((declare-const SetType Type) (define-const |set type| Type SetType))
     ((define-const |set type| Type (MapType0Type BoxType boolType))))
   (if-declared MultiSetType
     ((declare-const MultiSetType Type) (define-const |bag type| Type MultiSetType))
     ((define-const |bag type| Type (MapType0Type BoxType intType)))))
  ; Dafny 4 passes types as arguments where they matter.
  ((define-sort U () Int)
   (define-fun |value of| ((k Type) (n Int)) U n)
   (define-fun |number of| ((x U)) Int x)
   (declare-const SeqType Type)
   (declare-const MapType Type)
   (declare-const SetType Type)
   (declare-const MultiSetType Type)
   (define-const |seq type| Type SeqType)
   (define-const |map type| Type MapType)
   (define-const |set type| Type SetType)
   (define-const |bag type| Type MultiSetType)))
(define-sort T@U () U)

; Of Dafny's own axioms, this file is all that is kept. The others breed sequences without end. Boogie's
; say which type an operator has at arguments of any type, where ours has only one.
(set-info :replaces "DafnyPre")
(set-info :replaces "funType:Set#")
(set-info :replaces "funType:MultiSet#")
(set-info :replaces "funType:Seq#")
(set-info :replaces "funType:Map#")
(set-info :replaces "funType:Lit")
(set-info :replaces "funType:$Box")
(set-info :replaces "funType:$Unbox")
(set-info :replaces "funType:$LS")
(set-info :replaces "funType:int_2_U")
(set-info :replaces "funType:bool_2_U")
(set-info :replaces "funType:Apply1")
(set-info :typed-quantifiers true)

(define-fun LitInt ((n Int)) Int n)
(define-fun LitReal ((r Real)) Real r)
(define-fun Lit ((x U)) U x)
(define-fun Lit ((k Type) (x U)) U x)
(define-fun Mul ((m Int) (n Int)) Int (* m n))
(define-fun Div ((m Int) (n Int)) Int (div m n))
(define-fun Mod ((m Int) (n Int)) Int (mod m n))

; Fuel limits how far a function is unfolded, and has no say in its value.
(declare-const $LZ U)
(define-fun $LS ((fuel U)) U $LZ)
(define-fun AsFuelBottom ((fuel U)) U $LZ)

; ---- Boxes

(define-fun |box of| ((n Int)) U (|value of| BoxType n))
(define-fun int_2_U ((n Int)) U (|value of| intType n))
(define-fun U_2_int ((x U)) Int (|number of| x))
(declare-fun |is true| (Int) Bool)
(declare-fun |truth number| (Bool) Int)
(define-fun bool_2_U ((p Bool)) U (|value of| boolType (|truth number| p)))
(assert (forall ((p Bool)) (= (|is true| (|truth number| p)) p)))
(assert (forall ((p Bool)) (! (= (|is true| (|truth number| p)) p) :pattern ((|truth number| p)))))
(define-fun U_2_bool ((x U)) Bool (|is true| (|number of| x)))

(declare-fun |in box| (Type Int) Int)
(declare-fun |out of box| (Type Int) Int)
(define-fun $Box ((k Type) (x U)) U (|box of| (|in box| k (|number of| x))))
(define-fun $Unbox ((k Type) (x U)) U (|value of| k (|out of box| k (|number of| x))))

(assert (forall ((n Int)) (= (|in box| BoxType n) n)))
(assert (forall ((n Int)) (= (|in box| intType n) n)))
(assert (forall ((n Int)) (= (|in box| DatatypeTypeType n) n)))
(assert (forall ((n Int)) (= (|in box| |seq type| n) n)))
(assert (forall ((n Int)) (= (|in box| |set type| n) n)))
(assert (forall ((n Int)) (= (|in box| |bag type| n) n)))
(assert (forall ((n Int)) (= (|in box| |map type| n) n)))
(assert (forall ((n Int)) (= (|in box| (MapType0Type BoxType boolType) n) n)))
(assert (forall ((n Int)) (= (|in box| (MapType0Type BoxType intType) n) n)))
(assert (forall ((n Int)) (= (|out of box| BoxType n) n)))
(assert (forall ((n Int)) (= (|out of box| intType n) n)))
(assert (forall ((n Int)) (= (|out of box| DatatypeTypeType n) n)))
(assert (forall ((n Int)) (= (|out of box| |seq type| n) n)))
(assert (forall ((n Int)) (= (|out of box| |set type| n) n)))
(assert (forall ((n Int)) (= (|out of box| |bag type| n) n)))
(assert (forall ((n Int)) (= (|out of box| |map type| n) n)))
(assert (forall ((n Int)) (= (|out of box| (MapType0Type BoxType boolType) n) n)))
(assert (forall ((n Int)) (= (|out of box| (MapType0Type BoxType intType) n) n)))
(assert (forall ((k Type) (n Int))
  (! (and (= (|out of box| k (|in box| k n)) n)
          (=> (or (= k BoxType) (= k intType) (= k DatatypeTypeType) (= k |seq type|) (= k |set type|))
              (= (|in box| k n) n)))
     :pattern ((|in box| k n)))))

; Whether what is in a box has one of Dafny's types.
(declare-fun |has type| (Int U) Bool)
(define-fun $IsBox ((x U) (t U)) Bool (|has type| (|number of| x) t))
(define-fun $Is ((k Type) (x U) (t U)) Bool ($IsBox ($Box k x) t))
(if-declared type
  ((define-fun $Box ((x U)) U ($Box (type x) x))
   (define-fun $Is ((x U) (t U)) Bool ($Is (type x) x t)))
  ((define-fun $Is ((x U) (t U)) Bool ($IsBox x t))))

(declare-const TInt U)
(declare-const TBool U)
(declare-const Tclass._System.nat U)
(assert (forall ((n Int)) (= (|has type| n TInt) true)))
(assert (forall ((n Int)) (= (|has type| n Tclass._System.nat) (<= 0 n))))
(assert (forall ((n Int)) (= (|has type| (|in box| boolType n) TBool) true)))

; A function value is read like an array.
(declare-fun |function of| (U U U U) (Array Int Int))
(define-fun Apply1 ((from U) (to U) (heap U) (f U) (x U)) U
  (|box of| (select (|function of| from to heap f) (|number of| x))))

; ---- Boogie's maps from boxes. Sets, multisets, comprehensions and the values of a `map` may be such.

(declare-fun |cells of| (Type Int) (Array Int Int))
(define-fun |cell of| ((k Type) (m Int) (n Int)) Int (select (|cells of| k m) n))
(if-declared type
  ((declare-fun MapType0Select (U U) U)
   (declare-fun MapType0Store (U U U) U)
   (declare-fun MapType0TypeInv1 (Type) Type)
   (assert (forall ((k Type) (v Type)) (= (MapType0TypeInv1 (MapType0Type k v)) v)))
   (assert (forall ((m Int) (k Type) (n Int))
     (= (MapType0Select (|value of| (MapType0Type BoxType k) m) (|box of| n)) (|value of| k (|cell of| k m n)))))
   (assert (forall ((m U) (x U))
     (! (let ((k (MapType0TypeInv1 (type m))))
          (=> (and (= (type x) BoxType) (= (type m) (MapType0Type BoxType k)))
              (= (|number of| (MapType0Select m x)) (|cell of| k (|number of| m) (|number of| x)))))
        :pattern ((MapType0Select m x))))))
  ((declare-fun MapType0Select (Type Type U U) U)
   (declare-fun MapType0Store (Type Type U U U) U)
   (assert (forall ((m Int) (k Type) (n Int)) (= (MapType0Select BoxType k m n) (|cell of| k m n))))))

; ---- Sets. An `iset` is such a map too, and may be infinite. Only a finite one has its members listed.

(declare-fun |is set| (Int) Bool)
(declare-fun |as set| (Int) (Set Int))
(declare-fun |set number| ((Set Int)) Int)
(declare-fun |as predicate| (Int) (Array Int Bool))
(define-fun |set of| ((s U)) (Set Int) (|as set| (|number of| s)))
(define-fun |set value| ((s (Set Int))) U (|value of| |set type| (|set number| s)))
(define-fun |are sets| ((s U) (t U)) Bool (and (|is set| (|number of| s)) (|is set| (|number of| t))))
(define-fun |holds at| ((m Int) (n Int)) Bool
  (ite (|is set| m) (set.member n (|as set| m)) (select (|as predicate| m) n)))

(assert (forall ((s (Set Int))) (= (|as set| (|set number| s)) s)))
(assert (forall ((s (Set Int))) (= (|is set| (|set number| s)) true)))
(assert (forall ((m Int) (n Int)) (= (|is true| (|cell of| boolType m n)) (|holds at| m n))))
(assert (forall ((s (Set Int)))
  (! (and (|is set| (|set number| s)) (= (|as set| (|set number| s)) s))
     :pattern ((|set number| s)))))
(assert (forall ((m Int) (n Int))
  (! (= (|is true| (|cell of| boolType m n)) (|holds at| m n))
     :pattern ((|cell of| boolType m n)))))

; A comprehension has no type on record, so it is a set once it is shown to be finite.
(assert (forall ((m Int))
  (! (or (|is set| m)
         (forall ((size Int))
           (not (array.has_sum (lambda ((n Int)) (ite (select (|as predicate| m) n) 1 0)) size))))
     :pattern ((|as set| m) (|as predicate| m)))))

(declare-fun TSet (U) U)
(assert (forall ((s (Set Int)) (t U))
  (= (|has type| (|set number| s) (TSet t)) (forall ((n Int)) (=> (set.member n s) (|has type| n t))))))
(assert (forall ((m Int) (t U)) (! (=> (|has type| m (TSet t)) (|is set| m)) :pattern ((|has type| m (TSet t))))))
(assert (forall ((m Int) (t U))
  (! (=> (|has type| m (TSet t)) (forall ((n Int)) (=> (set.member n (|as set| m)) (|has type| n t))))
     :pattern ((|has type| m (TSet t))))))

(define-const |Set#Empty| U (|set value| (as set.empty (Set Int))))
(define-fun |Set#Empty| ((k Type)) U |Set#Empty|)
(define-fun |Set#Singleton| ((x U)) U (|set value| (set.singleton (|number of| x))))
(define-fun |Set#UnionOne| ((s U) (x U)) U (|set value| (set.insert (|number of| x) (|set of| s))))
(define-fun |Set#Union| ((s U) (t U)) U (|set value| (set.union (|set of| s) (|set of| t))))
(define-fun |Set#Intersection| ((s U) (t U)) U (|set value| (set.inter (|set of| s) (|set of| t))))
(define-fun |Set#Difference| ((s U) (t U)) U (|set value| (set.minus (|set of| s) (|set of| t))))
(define-fun |Set#Card| ((s U)) Int (set.card (|set of| s)))
(define-fun |Set#IsMember| ((s U) (x U)) Bool (|holds at| (|number of| s) (|number of| x)))
(define-fun |Set#FromBoogieMap| ((m U)) U (|value of| |set type| (|number of| m)))
(define-fun |Set#Disjoint| ((s U) (t U)) Bool (set.is_empty (set.inter (|set of| s) (|set of| t))))

; Dafny 2 also uses this one for `<` between infinite sets.
(declare-fun |lies within| (U U) Bool)
(define-fun |Set#Subset| ((s U) (t U)) Bool
  (ite (|are sets| s t) (set.subset (|set of| s) (|set of| t)) (|lies within| s t)))

(declare-fun |same set| (Int Int) Bool)
(define-fun |Set#Equal| ((s U) (t U)) Bool
  (ite (|are sets| s t) (= (|set of| s) (|set of| t)) (|same set| (|number of| s) (|number of| t))))
(assert (forall ((m Int)) (= (= (|set number| (|as set| m)) m) (|is set| m))))
(assert (forall ((m Int))
  (! (=> (|is set| m) (= (|set number| (|as set| m)) m))
     :pattern ((|as set| m)))))

; ---- Multisets. Their union adds the counts.

(declare-fun |is bag| (Int) Bool)
(declare-fun |as bag| (Int) (Bag Int))
(declare-fun |as counts| (Int) (Array Int Int))
(declare-fun |bag number| ((Bag Int)) Int)
(define-fun |bag of| ((s U)) (Bag Int) (|as bag| (|number of| s)))
(define-fun |bag value| ((s (Bag Int))) U (|value of| |bag type| (|bag number| s)))
(define-fun |one of| ((x U)) (Bag Int) (bag (|number of| x) 1))

(assert (forall ((s (Bag Int))) (= (|as bag| (|bag number| s)) s)))
(assert (forall ((s (Bag Int))) (= (|is bag| (|bag number| s)) true)))
(assert (forall ((s (Bag Int)))
  (! (and (|is bag| (|bag number| s)) (= (|as bag| (|bag number| s)) s))
     :pattern ((|bag number| s)))))
(assert (forall ((m Int)) (= (= (|bag number| (|as bag| m)) m) (|is bag| m))))
(assert (forall ((m Int))
  (! (=> (|is bag| m) (= (|bag number| (|as bag| m)) m))
     :pattern ((|as bag| m)))))
(assert (forall ((m Int) (n Int))
  (= (|cell of| intType m n) (ite (|is bag| m) (bag.count n (|as bag| m)) (select (|as counts| m) n)))))

(define-fun |sets count| ((new U) (old U) (x U) (count Int)) Bool
  (=> (and (|is bag| (|number of| old)) (<= 0 count))
      (= new (|bag value| (bag.union_disjoint (bag.difference_remove (|bag of| old) (|one of| x))
                                              (bag (|number of| x) count))))))
(declare-fun |MultiSet#UpdateMultiplicity| (U U Int) U)
(assert (forall ((s U) (x U) (n Int))
  (! (|sets count| (|MultiSet#UpdateMultiplicity| s x n) s x n)
     :pattern ((|MultiSet#UpdateMultiplicity| s x n)))))
(if-declared type
  ((assert (forall ((s U) (x U) (y U))
     (! (=> (and (= (type s) |bag type|) (= (type x) BoxType) (= (type y) intType))
            (|sets count| (MapType0Store s x y) s x (U_2_int y)))
        :pattern ((MapType0Store s x y))))))
  ((assert (forall ((s U) (x U) (y U))
     (! (|sets count| (MapType0Store BoxType intType s x y) s x y)
        :pattern ((MapType0Store BoxType intType s x y)))))))

(declare-fun TMultiSet (U) U)
(assert (forall ((s (Bag Int)) (t U))
  (= (|has type| (|bag number| s) (TMultiSet t)) (forall ((n Int)) (=> (bag.member n s) (|has type| n t))))))
(assert (forall ((m Int) (t U))
  (! (=> (|has type| m (TMultiSet t)) (|is bag| m))
     :pattern ((|has type| m (TMultiSet t))))))
(assert (forall ((m Int) (t U))
  (! (=> (|has type| m (TMultiSet t)) (forall ((n Int)) (=> (bag.member n (|as bag| m)) (|has type| n t))))
     :pattern ((|has type| m (TMultiSet t))))))

(define-const |MultiSet#Empty| U (|bag value| (as bag.empty (Bag Int))))
(define-fun |MultiSet#Empty| ((k Type)) U |MultiSet#Empty|)
(define-fun |MultiSet#Singleton| ((x U)) U (|bag value| (|one of| x)))
(define-fun |MultiSet#UnionOne| ((s U) (x U)) U (|bag value| (bag.union_disjoint (|bag of| s) (|one of| x))))
(define-fun |MultiSet#Union| ((s U) (t U)) U (|bag value| (bag.union_disjoint (|bag of| s) (|bag of| t))))
(define-fun |MultiSet#Intersection| ((s U) (t U)) U (|bag value| (bag.inter_min (|bag of| s) (|bag of| t))))
(define-fun |MultiSet#Difference| ((s U) (t U)) U
  (|bag value| (bag.difference_subtract (|bag of| s) (|bag of| t))))
(define-fun |MultiSet#FromSet| ((s U)) U (|bag value| (bag.from_set (|set of| s))))
(define-fun |MultiSet#Card| ((s U)) Int (bag.card (|bag of| s)))
(define-fun |MultiSet#Multiplicity| ((s U) (x U)) Int (bag.count (|number of| x) (|bag of| s)))
(define-fun |MultiSet#Subset| ((s U) (t U)) Bool (bag.subbag (|bag of| s) (|bag of| t)))
(define-fun |MultiSet#Equal| ((s U) (t U)) Bool (= (|bag of| s) (|bag of| t)))
(define-fun |MultiSet#Disjoint| ((s U) (t U)) Bool
  (= (bag.inter_min (|bag of| s) (|bag of| t)) (as bag.empty (Bag Int))))

; ---- Sequences. Out of range, Dafny leaves the operators open.

(declare-fun |as seq| (Int) (Seq Int))
(declare-fun |seq number| ((Seq Int)) Int)
(define-fun |seq of| ((s U)) (Seq Int) (|as seq| (|number of| s)))
(define-fun |seq value| ((s (Seq Int))) U (|value of| |seq type| (|seq number| s)))

(assert (forall ((s (Seq Int))) (= (|as seq| (|seq number| s)) s)))
(assert (forall ((m Int)) (= (|seq number| (|as seq| m)) m)))
(assert (forall ((s (Seq Int))) (! (= (|as seq| (|seq number| s)) s) :pattern ((|seq number| s)))))
(assert (forall ((m Int)) (! (= (|seq number| (|as seq| m)) m) :pattern ((|as seq| m)))))

(declare-fun TSeq (U) U)
(define-fun |is seq of| ((s (Seq Int)) (t U)) Bool (|has type| (|seq number| s) (TSeq t)))
(assert (forall ((t U)) (= (|is seq of| (as seq.empty (Seq Int)) t) true)))
(assert (forall ((n Int) (t U)) (= (|is seq of| (seq.unit n) t) (|has type| n t))))
(assert (forall ((r (Seq Int)) (s (Seq Int)) (t U))
  (= (|is seq of| (seq.++ r s) t) (and (|is seq of| r t) (|is seq of| s t)))))
(assert (forall ((s (Seq Int)) (i Int) (n Int) (t U))
  (! (=> (|is seq of| s t) (|is seq of| (seq.extract s i n) t))
     :pattern ((|is seq of| (seq.extract s i n) t)))))
(assert (forall ((s (Seq Int)) (i Int) (t U))
  (! (=> (and (|is seq of| s t) (<= 0 i) (< i (seq.len s))) (|has type| (seq.nth s i) t))
     :pattern ((|has type| (seq.nth s i) t)))))
(assert (forall ((m Int) (t U))
  (! (=> (|has type| m (TSeq t))
         (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len (|as seq| m)))) (|has type| (seq.nth (|as seq| m) i) t))))
     :pattern ((|has type| m (TSeq t))))))

(define-const |Seq#Empty| U (|seq value| (as seq.empty (Seq Int))))
(define-fun |Seq#Empty| ((k Type)) U |Seq#Empty|)
(define-fun |Seq#Singleton| ((x U)) U (|seq value| (seq.unit (|number of| x))))
(define-fun |Seq#Build| ((s U) (x U)) U (|seq value| (seq.++ (|seq of| s) (seq.unit (|number of| x)))))
(define-fun |Seq#Append| ((s U) (t U)) U (|seq value| (seq.++ (|seq of| s) (|seq of| t))))
(define-fun |Seq#Update| ((s U) (i Int) (x U)) U
  (|seq value| (seq.update (|seq of| s) i (seq.unit (|number of| x)))))
(define-fun |Seq#Take| ((s U) (n Int)) U (|seq value| (seq.extract (|seq of| s) 0 n)))
(define-fun |Seq#Drop| ((s U) (n Int)) U
  (|seq value| (seq.extract (|seq of| s) n (- (seq.len (|seq of| s)) n))))
(if-declared type
  ((declare-fun |other length| (U) Int)
   (define-fun |Seq#Length| ((s U)) Int (ite (= (type s) |seq type|) (seq.len (|seq of| s)) (|other length| s))))
  ((define-fun |Seq#Length| ((s U)) Int (seq.len (|seq of| s)))))
(define-fun |Seq#Index| ((s U) (i Int)) U (|box of| (seq.nth (|seq of| s) i)))
(define-fun |Seq#Contains| ((s U) (x U)) Bool (seq.contains (|seq of| s) (seq.unit (|number of| x))))
(define-fun |Seq#Equal| ((s U) (t U)) Bool (= (|seq of| s) (|seq of| t)))
(define-fun |Seq#SameUntil| ((s U) (t U) (n Int)) Bool
  (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (= (seq.nth (|seq of| s) i) (seq.nth (|seq of| t) i)))))
(define-fun |MultiSet#FromSeq| ((s U)) U (|bag value| (seq.bagof (|seq of| s))))

(declare-fun |cells of array| (U U) Int)
(define-fun |Seq#FromArray| ((heap U) (a U)) U (|value of| |seq type| (|cells of array| heap a)))

; The rank also counts what is inside the cells, so it is not the length.
(declare-fun |rank of| (Int) Int)
(define-fun |Seq#Rank| ((s U)) Int (|rank of| (|number of| s)))
(assert (forall ((s (Seq Int)) (i Int) (n Int))
  (! (=> (< (seq.len (seq.extract s i n)) (seq.len s))
         (< (|rank of| (|seq number| (seq.extract s i n))) (|rank of| (|seq number| s))))
     :pattern ((|rank of| (|seq number| (seq.extract s i n)))))))

; Identities, by which Z3 follows a recursive function through concatenations and slices.
(define-fun |is slice| ((s (Seq Int)) (i Int) (n Int)) Bool (and (<= 0 i) (<= 0 n) (<= (+ i n) (seq.len s))))
(assert (forall ((s (Seq Int)))
  (! (and (<= 0 (seq.len s)) (= (= (seq.len s) 0) (= s (as seq.empty (Seq Int)))))
     :pattern ((seq.len s)))))
(assert (forall ((x Int)) (! (and (= (seq.len (seq.unit x)) 1) (= (seq.nth (seq.unit x) 0) x)) :pattern ((seq.unit x)))))
(assert (forall ((r (Seq Int)) (s (Seq Int)))
  (! (and (= (seq.len (seq.++ r s)) (+ (seq.len r) (seq.len s)))
          (=> (= (seq.len r) 0) (= (seq.++ r s) s))
          (=> (= (seq.len s) 0) (= (seq.++ r s) r)))
     :pattern ((seq.++ r s)))))
(assert (forall ((q (Seq Int)) (r (Seq Int)) (s (Seq Int)))
  (! (or (= (seq.len q) 0) (= (seq.len r) 0) (= (seq.len s) 0) (= (seq.++ (seq.++ q r) s) (seq.++ q (seq.++ r s))))
     :pattern ((seq.++ (seq.++ q r) s)))))
(assert (forall ((r (Seq Int)) (s (Seq Int)) (i Int))
  (! (=> (|is slice| (seq.++ r s) i 1)
         (= (seq.nth (seq.++ r s) i) (ite (< i (seq.len r)) (seq.nth r i) (seq.nth s (- i (seq.len r))))))
     :pattern ((seq.nth (seq.++ r s) i)))))
(assert (forall ((s (Seq Int)) (i Int) (n Int))
  (! (=> (|is slice| s i n)
         (and (= (seq.len (seq.extract s i n)) n) (=> (= n (seq.len s)) (= (seq.extract s i n) s))))
     :pattern ((seq.extract s i n)))))
(assert (forall ((s (Seq Int)) (i Int) (n Int) (j Int))
  (! (=> (and (|is slice| s i n) (<= 0 j) (< j n)) (= (seq.nth (seq.extract s i n) j) (seq.nth s (+ i j))))
     :pattern ((seq.nth (seq.extract s i n) j)))))
(assert (forall ((s (Seq Int)) (i Int) (n Int) (j Int) (m Int))
  (! (=> (and (|is slice| s i n) (<= 0 j) (<= 0 m) (<= (+ j m) n) (< m n) (< n (seq.len s)))
         (= (seq.extract (seq.extract s i n) j m) (seq.extract s (+ i j) m)))
     :pattern ((seq.extract (seq.extract s i n) j m)))))
(assert (forall ((r (Seq Int)) (s (Seq Int)) (i Int) (n Int))
  (! (let ((k (- (seq.len r) i)))
       (=> (and (|is slice| (seq.++ r s) i n) (< 0 (seq.len r)) (< 0 (seq.len s)))
           (ite (< k 0) (= (seq.extract (seq.++ r s) i n) (seq.extract s (- k) n))
           (ite (< n k) (= (seq.extract (seq.++ r s) i n) (seq.extract r i n))
                (= (seq.extract (seq.++ r s) i n) (seq.++ (seq.extract r i k) (seq.extract s 0 (- n k))))))))
     :pattern ((seq.extract (seq.++ r s) i n)))))
(assert (forall ((r (Seq Int)) (s (Seq Int)))
  (! (= (seq.bagof (seq.++ r s))
        (bag.union_disjoint (seq.bagof r) (seq.bagof s))
        (bag.union_disjoint (seq.bagof s) (seq.bagof r)))
     :pattern ((seq.bagof (seq.++ r s))))))
(assert (forall ((s (Seq Int)) (i Int) (n Int))
  (! (=> (and (|is slice| s i n) (= (+ n 1) (seq.len s)))
         (= (seq.bagof s)
            (bag.union_disjoint (seq.bagof (seq.extract s i n)) (seq.bagof (seq.unit (seq.nth s (ite (= i 0) n 0)))))))
     :pattern ((seq.bagof s) (seq.extract s i n)))))

; ---- Maps. Each has finitely many keys, and one and the same value at all others.

(declare-fun |keys of| (Int) (Set Int))
(declare-fun |table of| (Int) Int)
(declare-const |no value| Int)
(define-fun |value at| ((m Int) (n Int)) Int (|cell of| BoxType (|table of| m) n))
(define-fun |keys in| ((m U)) (Set Int) (|keys of| (|number of| m)))

(declare-fun TMap (U U) U)
(assert (forall ((m Int) (k U) (v U))
  (! (=> (|has type| m (TMap k v))
         (forall ((n Int)) (=> (set.member n (|keys of| m)) (|has type| n k))))
     :pattern ((|has type| m (TMap k v))))))
(assert (forall ((m Int) (n Int) (k U) (v U))
  (! (=> (and (|has type| m (TMap k v)) (set.member n (|keys of| m))) (|has type| (|value at| m n) v))
     :pattern ((|has type| m (TMap k v)) (|has type| (|value at| m n) v)))))

(define-fun |Map#Domain| ((m U)) U (|set value| (|keys in| m)))
(define-fun |Map#Elements| ((m U)) U (|value of| (MapType0Type BoxType BoxType) (|table of| (|number of| m))))
(define-fun |Map#Card| ((m U)) Int (set.card (|keys in| m)))
(define-fun |Map#Values| ((m U)) U
  (|set value| (set.map (lambda ((n Int)) (|value at| (|number of| m) n)) (|keys in| m))))
(define-fun |Map#Disjoint| ((m U) (l U)) Bool (set.is_empty (set.inter (|keys in| m) (|keys in| l))))
(define-fun |Map#Equal| ((m U) (l U)) Bool
  (and (= (|keys in| m) (|keys in| l))
       (forall ((n Int))
         (=> (set.member n (|keys in| m)) (= (|value at| (|number of| m) n) (|value at| (|number of| l) n))))))

(declare-fun |items of| (Int) (Set Int))
(define-fun |Map#Items| ((m U)) U (|set value| (|items of| (|number of| m))))
(assert (forall ((m Int)) (! (= (set.card (|items of| m)) (set.card (|keys of| m))) :pattern ((|items of| m)))))

(declare-fun |map with| (Int Int Int) Int)
(define-fun |Map#Build| ((m U) (k U) (v U)) U
  (|value of| |map type| (|map with| (|number of| m) (|number of| k) (|number of| v))))
(assert (forall ((m Int) (k Int) (v Int)) (= (|keys of| (|map with| m k v)) (set.insert k (|keys of| m)))))
(assert (forall ((m Int) (k Int) (v Int) (n Int))
  (= (|value at| (|map with| m k v) n) (ite (= n k) v (|value at| m n)))))
(assert (forall ((m Int) (k Int) (v Int))
  (! (= (|keys of| (|map with| m k v)) (set.insert k (|keys of| m)))
     :pattern ((|map with| m k v)))))

(declare-fun |map from| (Int Int) Int)
(define-fun |Map#Glue| ((keys U) (table U) (t U)) U
  (|value of| |map type| (|map from| (|number of| keys) (|number of| table))))
(assert (forall ((keys Int) (table Int)) (= (|keys of| (|map from| keys table)) (|as set| keys))))
(assert (forall ((keys Int) (table Int) (n Int))
  (= (|value at| (|map from| keys table) n)
     (ite (set.member n (|as set| keys)) (|cell of| BoxType table n) |no value|))))
(assert (forall ((keys Int) (table Int))
  (! (= (|keys of| (|map from| keys table)) (|as set| keys))
     :pattern ((|map from| keys table)))))

; A comprehension's keys are finite, unless they include boxes of another type. Dafny 2 tests a key after
; unboxing it, so `map b: bool :: 0` takes every box. Nothing is then known of the map's keys.
(declare-fun |stray key| (Int U) Int)
(assert (forall ((keys Int) (table Int) (k U) (v U))
  (! (let ((stray (|stray key| keys k)))
       (=> (|has type| (|map from| keys table) (TMap k v))
           (or (|is set| keys) (and (select (|as predicate| keys) stray) (not (|has type| stray k))))))
     :pattern ((|has type| (|map from| keys table) (TMap k v))))))

(define-const |Map#Empty| U (|Map#Glue| |Set#Empty| |Set#Empty| |Set#Empty|))
(define-fun |Map#Empty| ((k Type) (v Type)) U |Map#Empty|)
(define-fun |Map#Subtract| ((m U) (s U)) U (|Map#Glue| (|Set#Difference| (|Map#Domain| m) s) (|Map#Elements| m) m))

(declare-fun |merged table| (Int Int) Int)
(define-fun |Map#Merge| ((m U) (l U)) U
  (|value of| |map type|
    (|map from| (|set number| (set.union (|keys in| m) (|keys in| l))) (|merged table| (|number of| m) (|number of| l)))))
(assert (forall ((m Int) (l Int) (n Int))
  (= (|cell of| BoxType (|merged table| m l) n) (ite (set.member n (|keys of| l)) (|value at| l n) (|value at| m n)))))
