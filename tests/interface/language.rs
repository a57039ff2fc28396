//! What each spelling means: the term that it reads as, or a fact that pins it down.

use satchel_smt::Solver;

const NAMES: &str = "
    (declare-sort U 0) (declare-sort Box 1) (define-sort Map (K) (Array K Int))
    (declare-datatypes ((List 1) (Colour 0))
      ((par (T) ((nil) (cons (head T) (tail (List T))))) ((red) (green))))
    (declare-const p Bool) (declare-const q Bool) (declare-const x Int) (declare-const y Int)
    (declare-const r Real) (declare-const u U) (declare-const w (_ BitVec 4))
    (declare-const a (Map Int)) (declare-const grid (Array Int Bool Int))
    (declare-const S (Set Int)) (declare-const T (FiniteSet Int))
    (declare-const A (Bag Int)) (declare-const B BagInt) (declare-fun emptybag () BagInt)
    (declare-const v (Vec Int)) (declare-const t (Tree Int)) (declare-const l (List Int))
    (declare-const s (Seq Int)) (declare-const R (Relation Int Int)) (declare-const n (Nullable Int))
    (declare-const P (Array Int Bool)) (declare-const step (-> Int Int Int))
    (declare-const pair (Tuple Int Bool)) (declare-const h (-> Int Int Bool))
    (declare-fun f (Int) Int) (declare-fun g (Int) Bool) (declare-fun g (U) Int)
    (declare-const |two words| Int) (declare-const ?x0 Int) (declare-const box (Box U))
    (define-const limit Int 7)
    (define-fun above ((n Int)) Bool (exists ((k Int)) (> k n)))
    (define-fun twice ((n Int)) Bool (forall ((k Int)) (above (+ k n))))
    (define-fun many ((R RegLan)) RegLan (re.* R))
    (define-tree-language Leaves ((n Int)) ((Top (empty) (node (> n x) Top Top))))";

fn solver() -> Solver {
    let mut solver = Solver::new();
    solver.run(NAMES).unwrap();
    solver
}

/// Each line is `input ~ the same term in plain spelling`.
const SPELLINGS: &str = "
    (set.in x S) ~ (set.member x S)
    (set.size (set.intersect S (set.difference S T))) ~ (set.card (set.inter S (set.minus S T)))
    (implies p (iff p q)) ~ (=> p (= p q))
    (if p x limit) ~ (ite p x 7)
    (member (card S) (union S (singleton 1))) ~ (set.member (set.card S) (set.union S (set.singleton 1)))
    (subset (intersection S T) (setminus S T)) ~ (set.subset (set.inter S T) (set.minus S T))
    (insert 1 2 (as emptyset (Set Int))) ~ (set.union (set.singleton 1) (set.singleton 2) (as set.empty (Set Int)))
    (complement S) ~ (set.minus (as univset (Set Int)) S)
    (set.complement S) ~ (set.minus (as set.universe (Set Int)) S)
    (as set.empty (Relation Int U)) ~ (as set.empty (Set (Tuple Int U)))
    (bag.duplicate_removal A) ~ (bag.setof A)
    (is-cons l) ~ ((_ is cons) l)
    (sum a x) ~ (array.has_sum a x)
    (bagunion emptybag (bagn x 2) A) ~ (bag.union_max (as bag.empty (Bag Int)) (bag x 2) A)
    (bagsum (baginter A B) (bagminus A B)) ~ (bag.union_disjoint (bag.inter_min A B) (bag.difference_subtract A B))
    (and (subseteq A B) (subset A B)) ~ (and (bag.subbag A B) (bag.subbag A B))
    (nsubseteq A B) ~ (not (bag.subbag A B))
    (or (in x A) (ni x B)) ~ (or (bag.member x A) (not (bag.member x B)))
    (inn x A 3) ~ (<= 3 (bag.count x A))
    (< (bagmin A) (bagmax A)) ~ (< (bag.inf A) (bag.sup A))
    (and (neq x y) (<> A B)) ~ (and (distinct x y) (distinct A B))
    (min x y) ~ (ite (<= x y) x y)
    (max x y) ~ (ite (<= x y) y x)
    (and) ~ true
    (> x y 0) ~ (and (< 0 y) (< y x))
    (>= A B) ~ (<= B A)
    (= x y 0) ~ (and (= x y) (= y 0))
    (=> p q p) ~ (=> p (=> q p))
    (div x y 2) ~ (div (div x y) 2)
    (+ r x 1) ~ (+ r (to_real x) 1.0)
    ((_ divisible 3) x) ~ (= (mod x 3) 0)
    (bvugt w #b0011) ~ (bvult (_ bv19 4) w)
    (select grid x p) ~ (select (select grid x) p)
    (store grid x p 1) ~ (store grid x (store (select grid x) p 1))
    (h x y) ~ (select (select h x) y)
    (lambda ((i Int) (j Int)) (< i j)) ~ (lambda ((m Int)) (lambda ((n Int)) (< m n)))
    (vec.map f v) ~ (vec.map (lambda ((i Int)) (f i)) v)
    ((_ map f) a) ~ (lambda ((i Int)) (f (select a i)))
    ((_ map (+ (Int Int) Int)) a a) ~ (lambda ((i Int)) (+ (select a i) (select a i)))
    ((_ map f) grid) ~ (lambda ((i Int) (j Bool)) (f (select grid i j)))
    (let ((x y) (y x)) (- x y)) ~ (- y x)
    (let ((card 1)) (+ card 1)) ~ (+ 1 1)
    (seq.at s x) ~ (seq.extract s x 1)
    (= seq.empty s) ~ (= (as seq.empty (Seq Int)) s)
    (seq.indexof s s) ~ (seq.indexof s s 0)
    (seq.mapi step x s) ~ (seq.of_array (lambda ((i Int)) (step (+ x i) (seq.nth s i))) 0 (seq.len s))
    (setminus P P) ~ (lambda ((i Int)) (and (P i) (not (P i))))
    (subset P P) ~ (forall ((i Int)) (=> (P i) (P i)))
    (set-has-size P x) ~ (array.has_sum (lambda ((i Int)) (ite (P i) 1 0)) x)
    (select S x) ~ (set.member x S)
    ((as const (Set Int)) false) ~ (as set.empty (Set Int))
    (* 1/2 r) ~ (* 0.5 r)
    (_ h x y) ~ (h x y)
    (= RNE roundTowardZero) ~ (= roundNearestTiesToEven RTZ)
    (rel.transpose R) ~ (set.map (lambda ((z (Tuple Int Int))) ((_ tuple.project 1 0) z)) R)
    (nullable.lift f n) ~ (ite (nullable.is_some n) (nullable.some (select f (nullable.val n))) (as nullable.null (Nullable Int)))
    (set.comprehension ((i Int)) (set.member i S) (f i)) ~ (set.map f (set.filter (lambda ((i Int)) (set.member i S)) S))
    (! p :weight 3 :flag) ~ p
    (twice x) ~ (forall ((i Int)) (exists ((j Int)) (< (+ i x) j)))
    (forall ((k Int)) (twice k)) ~ (forall ((i Int)) (forall ((j Int)) (exists ((k Int)) (< (+ j i) k))))
    (many re.allchar) ~ ((_ re.loop 0) re.allchar)
    ((_ re.^ 2) re.all) ~ ((_ re.loop 2 2) re.all)
    (match l ((nil 0) ((cons z rest) z))) ~ (ite ((_ is nil) l) 0 (head l))
    (match red ((green 1) (other 2))) ~ (ite ((_ is green) red) 1 2)
    (cons 1 (as nil (List Real))) ~ ((as cons (List Real)) 1.0 (as nil (List Real)))
    ((_ tuple.update 0) pair 3) ~ (tuple 3 ((_ tuple.select 1) pair))
    \"\\u0041\\u{42}\" ~ \"AB\"";

#[test]
fn spellings_read_as_their_plain_forms() {
    let mut solver = solver();
    for (written, plain) in SPELLINGS.lines().filter_map(|line| line.split_once(" ~ ")) {
        let [written, plain] = [written, plain].map(|text| solver.term(text).expect(text));
        let [left, right] = [written, plain].map(|term| solver.term_text(term).unwrap());
        assert_eq!(written, plain, "{left} against {right}");
    }
}

/// Terms that print exactly as they are written here.
const PLAIN: &str = "
    (xor p (distinct x y (abs (- x)) (* 2 (- x y 1)) (to_int (/ r 2.0))))
    (is_int (- 2.0 r))
    (and (g x) (= (g u) |two words|) (= u (as @U_3 U)) (= box (as @Box_0 (Box U))))
    (forall ((??x0 Int)) (< ??x0 ?x0))
    (forall ((?x0 Int) (?x1 U)) (! (g ?x0) :pattern ((f ?x0) (g ?x1))))
    (concat ((_ extract 2 1) w) ((_ sign_extend 2) #xa))
    (concat ((_ int2bv 3) (bv2nat #b101)) (_ bv5 300))
    (eqrange a (store ((as const (Array Int Int)) 0) x y) 0 9)
    (array.has_min a (array.sum a (array.min a 0 1) (array.max a 0 1)))
    (array.has_max a (array.count (lambda ((?x0 Int)) (g ?x0)) 0 x))
    (= (array.bagof a 0 x) (bag.from_set (array.indices (select h 0) 0 x)))
    (array.in_re 0 x (re.++ (re.at S) (re.opt (re.diff re.eps (re.comp (re.+ re.none))))))
    (vec.get (vec.set (vec.slice v (vec.fst v) (vec.end v)) (vec.len v) (vec.sum v)) 0)
    (= (vec.bagof (vec.const 1 0 x)) (vec.bagof (vec.of_array a 0 x)))
    (= (bag.to_set (bag.difference_remove A (bag x))) (set.map a (set.range (set.min S) (bag.max A))))
    (bag.all (select h 0) (bag.filter (select h 1) (bag.map a (bag (bag.choose A) (set.choose S)))))
    (or (set.is_empty S) (set.is_singleton S) (set.some (select h 0) S))
    (bag.member (ite p ext.top (bag.inf A)) (bag ext.bottom))
    (seq.nth (seq.++ (seq.unit (seq.len s)) (seq.rev s) (as seq.empty (Seq Int))) (seq.sum s))
    (seq.prefixof (seq.update s x (seq.extract s x y)) (seq.replace s s (seq.map a s)))
    (seq.contains (seq.filter P s) (seq.of_array a (seq.indexof s s x) (seq.last_indexof s s)))
    (+ (set.sum a S) (bag.sum a (seq.bagof s)) (set.fold step x S) (seq.foldl step x s))
    (rel.product (rel.tclosure R) R)
    (ite (nullable.is_null n) (nullable.some (nullable.val n)) (as nullable.null (Nullable Int)))
    (forall ((?x0 (_ FloatingPoint 8 24)) (?x1 (RegEx String)) (?x2 RoundingMode)) (= ?x2 RTZ))
    (int.star-contains h x y)
    (tree.in Leaves (tree.node (tree.count (select h 0) t) t (as tree.empty (Tree Int))))
    (bag.count (+ (tree.size t) (tree.sum t)) (tree.bagof t))
    (tuple tuple.unit red \"say \"\"\\u{e9}\\u{5c}\"\"\" ((as @nth U) x))";

#[test]
fn terms_print_as_they_read() {
    let mut solver = solver();
    for text in PLAIN.trim().lines().map(str::trim) {
        let term = solver.term(text).expect(text);
        assert_eq!(solver.term_text(term).unwrap(), text);
    }
}

#[test]
fn shared_subterms_are_named_inside_their_binders() {
    let mut solver = solver();
    let text = "(let ((big (+ x x x x x x x)))
        (and (= big y) (forall ((i Int)) (let ((open (+ i big))) (exists ((j Int)) (< open j open))))
             (exists ((i Int)) (= (+ i big) (f (+ i big))))))";
    let term = solver.term(text).unwrap();
    let printed = solver.term_text(term).unwrap();
    assert_eq!(printed.matches("(+ x x").count(), 1, "{printed}");
    assert_eq!(solver.term(&printed).unwrap(), term);
}

#[test]
fn hints_stand_directly_under_their_quantifier() {
    let mut solver = solver();
    let text =
        "(forall ((i Int)) (let ((big (f (+ i i i i i i i)))) (! (< big (f big)) :pattern (big))))";
    let term = solver.term(text).unwrap();
    let printed = solver.term_text(term).unwrap();
    assert!(printed.starts_with("(forall ((?x0 Int)) (! (let "), "{printed}");
    assert_eq!(solver.term(&printed).unwrap(), term);
}

/// Scripts that end in an assertion which only the right reading makes unsatisfiable.
const REFUTED: &[&str] = &[
    "(declare-fun card (Int) Int) (declare-sort Set 0) (declare-const s Set)
     (assert (distinct (card 1) (card 1)))",
    "(define-fun sum ((a Int) (b Int)) Int (+ a b)) (assert (distinct (sum 1 2) 3))",
    "(declare-fun lambda (Int) Bool) (assert (and (lambda 1) (not (lambda 1))))",
    "(declare-datatypes (T) ((Rose (rose (label T) (kids Woods))) (Woods none (more (one Rose) (rest Woods)))))
     (assert (distinct 4 (label (rose 4 (as none (Woods Int))))))",
    "(declare-datatypes () ((Sign plus minus))) (declare-const s Sign)
     (assert (not (or (is-plus s) (is-minus s))))",
    "(declare-datatype Option (par (T) ((none) (some (it T)))))
     (assert (distinct ((_ update it) (some 1) 2) (some 2)))",
    "(declare-const x (_ BitVec 3)) (declare-const y (_ BitVec 3))
     (define-fun outside ((n Int)) Bool (not (<= (- 4) n 3)))
     (define-const i Int (sbv_to_int x)) (define-const j Int (sbv_to_int y))
     (define-const m Int (ubv_to_int x)) (define-const n Int (ubv_to_int y))
     (assert (not (and (= (bvuaddo x y) (> (+ m n) 7)) (= (bvusubo x y) (< m n))
       (= (bvsaddo x y) (outside (+ i j))) (= (bvssubo x y) (outside (- i j)))
       (= (bvumulo x #b011) (> (* m 3) 7)) (= (bvsmulo x #b110) (outside (* i (- 2))))
       (= (bvnego x) (outside (- i))) (= (bvsdivo x y) (and (= i (- 4)) (= j (- 1))))
       (= (bvsge x y) (>= i j)) (= (= (bvcomp x y) #b1) (= m n))
       (= (= (bvredor x) #b1) (> m 0)) (= (= (bvredand x) #b1) (= m 7))
       (= (bvnand x y) (bvor (bvnot x) (bvnot y))) (= (bvxnor x x) #b111))))",
    "(declare-const x Int) (declare-const y Int) (assert ((_ partial-order 0) x y))
     (assert ((_ partial-order 0) y x)) (assert (distinct x y))",
    "(declare-sort-parameter X) (define-fun same ((a X) (b X)) Bool (member a (singleton b)))
     (declare-fun member (Int Int) Bool) (declare-fun tag (X) Int)
     (assert (not (and (same (tag 1) (tag 1)) (same true true) (not (same 1 2)))))",
    "(declare-const m RoundingMode) (assert (distinct m RNE RNA RTP RTN RTZ))",
    "(define-fun-rec f ((x Int)) Int (+ (f x) 1))",
    "(assert (or (inn ext.top emptybag 0) (inn ext.top emptybag 2) (not (inn ext.top emptybag 1))))",
];

#[test]
fn declarations_and_shorthands_have_their_meaning() {
    for script in REFUTED {
        assert_eq!(crate::dialogue(format!("{script} (check-sat)")), "unsat\n", "{script}");
    }
}

/// Satisfiable scripts whose models the evaluator must go out of its way to check, each with a
/// formula that is true in every model.
const SATISFIED: &[(&str, &str)] = &[
    ("(declare-const s (Set Int)) (assert (= s (set.singleton 1)))", "(set.subset s (as set.universe (Set Int)))"),
    (
        "(declare-const s (Set Int)) (assert (= s (set.singleton (set.card (as set.universe (Set Bool))))))",
        "(set.subset s (as set.universe (Set Int)))",
    ),
    ("(assert (exists ((s (Set Int))) (set.member 1 s)))", "(forall ((b (Bag Int))) (>= (bag.card b) 0))"),
    (
        "(declare-sort U 0) (declare-const u U) (declare-datatype Box ((box (content (Set U)))))
         (assert (not (forall ((b Box)) (=> (set.member u (content b)) (< (set.card (content b)) 3)))))",
        "(exists ((p (Tuple U Int))) (distinct ((_ tuple.select 0) p) u))",
    ),
    ("(define-fun-rec f ((n Int)) Int (ite (<= n 0) 1 (* n (f (- n 1)))))", "(= (f 20) 2432902008176640000)"),
    (
        "(declare-fun R (Int Int) Bool) (assert (and (R 1 2) (R 2 3) (forall ((x Int)) (not (R x 1)))))",
        "(and ((_ transitive-closure R) 1 3) (not ((_ transitive-closure R) 3 1)) (not ((_ transitive-closure R) 1 1)))",
    ),
];

#[test]
fn models_are_checked_and_give_values() {
    for (script, truth) in SATISFIED {
        let answers = crate::dialogue(format!("{script} (check-sat) (get-value ({truth}))"));
        assert_eq!(answers, format!("sat\n(({truth} true))\n"), "{script}");
    }
}

#[test]
fn asking_for_an_order_that_is_not_asserted_keeps_the_model() {
    let script = "(check-sat) (get-value (((_ partial-order 0) 1 2))) (get-value (1))";
    let answers = crate::dialogue(script);
    assert!(
        answers.contains("no assertion mentions") && answers.ends_with("((1 1))\n"),
        "{answers}"
    );
}

#[test]
fn a_bare_nil_is_of_the_only_list_sort_in_scope() {
    let script = "(push) (declare-const flags (List Bool)) (assert (= flags nil)) (check-sat) (pop)
        (declare-const l (List Int)) (assert (= l (insert 1 nil))) (check-sat)
        (push) (declare-const flags (List Bool)) (pop) (assert (= l nil)) (check-sat)";
    assert_eq!(crate::dialogue(script), "sat\nsat\nunsat\n");
    let both =
        "(declare-const l (List Int)) (declare-const k (List Bool)) (assert ((_ is nil) nil))";
    assert!(crate::dialogue(both).starts_with("(error"));
}
