; What the sets, multisets, sequences and maps of Viper's verifier Silicon mean.
; docs/clients.md describes this format.

(declare-sort-parameter E)
(declare-sort-parameter K)
(declare-sort-parameter V)

; ---- Sets

(define-sort |Set<{E}>| (E) (Set E))
(set-info :replaces "$Set[")

(define-fun Set_empty () (Set E) (as set.empty (Set E)))
(define-fun Set_singleton ((x E)) (Set E) (set.singleton x))
(define-fun Set_unionone ((s (Set E)) (x E)) (Set E) (set.insert x s))
(define-fun Set_union ((s (Set E)) (t (Set E))) (Set E) (set.union s t))
(define-fun Set_intersection ((s (Set E)) (t (Set E))) (Set E) (set.inter s t))
(define-fun Set_difference ((s (Set E)) (t (Set E))) (Set E) (set.minus s t))
(define-fun Set_in ((x E) (s (Set E))) Bool (set.member x s))
(define-fun Set_card ((s (Set E))) Int (set.card s))
(define-fun Set_subset ((s (Set E)) (t (Set E))) Bool (set.subset s t))
(define-fun Set_equal ((s (Set E)) (t (Set E))) Bool (= s t))
(define-fun Set_skolem_diff ((s (Set E)) (t (Set E))) E
  (set.choose (set.union (set.minus s t) (set.minus t s))))

; ---- Multisets. Their union adds the counts.

(define-sort |Multiset<{E}>| (E) (Bag E))
(set-info :replaces "$Multiset[")

(define-fun Multiset_empty () (Bag E) (as bag.empty (Bag E)))
(define-fun Multiset_singleton ((x E)) (Bag E) (bag x 1))
(define-fun Multiset_unionone ((b (Bag E)) (x E)) (Bag E) (bag.union_disjoint b (bag x 1)))
(define-fun Multiset_union ((b (Bag E)) (c (Bag E))) (Bag E) (bag.union_disjoint b c))
(define-fun Multiset_intersection ((b (Bag E)) (c (Bag E))) (Bag E) (bag.inter_min b c))
(define-fun Multiset_difference ((b (Bag E)) (c (Bag E))) (Bag E) (bag.difference_subtract b c))
(define-fun Multiset_count ((b (Bag E)) (x E)) Int (bag.count x b))
(define-fun Multiset_card ((b (Bag E))) Int (bag.card b))
(define-fun Multiset_subset ((b (Bag E)) (c (Bag E))) Bool (bag.subbag b c))
(define-fun Multiset_equal ((b (Bag E)) (c (Bag E))) Bool (= b c))
(define-fun Multiset_disjoint ((b (Bag E)) (c (Bag E))) Bool
  (= (bag.inter_min b c) (as bag.empty (Bag E))))
(define-fun Multiset_skolem_diff ((b (Bag E)) (c (Bag E))) E
  (bag.choose (bag.union_max (bag.difference_subtract b c) (bag.difference_subtract c b))))

; ---- Sequences. Taking and dropping clamp their count: dropping a negative number keeps everything.

(define-sort |Seq<{E}>| (E) (Seq E))
(set-info :replaces "$Seq[")

(define-fun Seq_empty () (Seq E) (as seq.empty (Seq E)))
(define-fun Seq_singleton ((x E)) (Seq E) (seq.unit x))
(define-fun Seq_append ((s (Seq E)) (t (Seq E))) (Seq E) (seq.++ s t))
(define-fun Seq_update ((s (Seq E)) (i Int) (x E)) (Seq E) (seq.update s i (seq.unit x)))
(define-fun Seq_take ((s (Seq E)) (n Int)) (Seq E) (seq.extract s 0 n))
(define-fun Seq_drop ((s (Seq E)) (n Int)) (Seq E) (seq.extract s (ite (< n 0) 0 n) (seq.len s)))
(define-fun Seq_range ((lo Int) (hi Int)) (Seq Int) (seq.of_array (lambda ((i Int)) i) lo hi))
(define-fun Seq_length ((s (Seq E))) Int (seq.len s))
(define-fun Seq_index ((s (Seq E)) (i Int)) E (seq.nth s i))
(define-fun Seq_contains ((s (Seq E)) (x E)) Bool (seq.contains s (seq.unit x)))
(define-fun Seq_contains_trigger ((s (Seq E)) (x E)) Bool (Seq_contains s x))
(define-fun Seq_equal ((s (Seq E)) (t (Seq E))) Bool (= s t))
(define-fun Seq_add ((i Int) (j Int)) Int (+ i j))
(define-fun Seq_sub ((i Int) (j Int)) Int (- i j))
(define-fun Seq_skolem ((s (Seq E)) (x E)) Int (seq.indexof s (seq.unit x) 0))
(define-fun Seq_skolem_diff ((s (Seq E)) (t (Seq E))) Int
  (set.min
    (array.indices (lambda ((i Int)) (distinct (seq.nth s i) (seq.nth t i))) 0 (seq.len s))))

; ---- Maps. A map has a finite set of keys and a value for each, from which its size and its values
; follow. Silicon's own axioms stay, and say what an update does and when two maps are equal.

(declare-sort Map 2)
(define-sort |Map<{K}~_{V}>| (K V) (Map K V))

(declare-fun Map_domain ((Map K V)) (Set K))
(declare-fun Map_apply ((Map K V) K) V)
(define-fun Map_card ((m (Map K V))) Int (set.card (Map_domain m)))
(define-fun Map_values ((m (Map K V))) (Set V)
  (set.map (lambda ((k K)) (Map_apply m k)) (Map_domain m)))
