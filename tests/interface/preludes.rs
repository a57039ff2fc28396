//! Meanings for another tool's sorts and symbols.

use satchel_smt::{ErrorKind, Solver};

use crate::{file, satchel};

const PRELUDE: &str = "(declare-sort-parameter E) (define-sort |Pile[{E}]| (E) (Bag E))
    (set-info :replaces \"piles.\")
    (define-fun height ((p (Bag E))) Int (bag.card p))
    (define-fun within ((p (Bag E)) (q (Bag E))) Bool (bag.subbag p q))
    (define-fun copies ((p (Bag E)) (x E)) Int (bag.count x p))";

/// The tool's declarations at one sort, and an axiom that says too little.
fn declarations(element: &str, pile: &str) -> String {
    format!(
        "(declare-sort {pile} 0) (declare-fun height ({pile}) Int)
        (declare-fun within ({pile} {pile}) Bool) (declare-fun copies ({pile} {element}) Int)
        (assert (forall ((p {pile})) (! (>= (height p) 0) :pattern ((height p)) :qid piles.height)))"
    )
}

fn script(goal: &str) -> String {
    format!(
        "(set-option :auto_config false) (set-option :smt.mbqi false)
        {} {} (declare-datatype Box ((box (content |Pile[Int]|))))
        (declare-const p |Pile[Int]|) (declare-const q |Pile[Int]|) (declare-const b Box)
        (declare-const all |Pile[Pile[Int]]|) (declare-fun height (Int) Int)
        (assert (not {goal})) (check-sat)",
        declarations("Int", "|Pile[Int]|"),
        declarations("|Pile[Int]|", "|Pile[Pile[Int]]|")
    )
}

#[test]
fn meanings_prove_what_the_axioms_do_not_and_no_more() {
    let prelude = file("piles.smt2", PRELUDE);
    let cases = [
        ("(=> (within p q) (<= (height p) (height q)))", "unsat"),
        ("(<= (copies (content b) 3) (height (content b)))", "unsat"),
        ("(=> (distinct p q) (<= (+ (copies all p) (copies all q)) (height all)))", "unsat"),
        (
            "(=> (forall ((x Int)) (! (= (copies p x) 0) :pattern ((copies p x)))) (= (height p) 0))",
            "unsat",
        ),
        ("(<= (+ (copies all p) (copies all q)) (height all))", "unknown"),
        ("(<= (height p) (height q))", "unknown"),
        // The name is the prelude's, but the rank is not.
        ("(>= (height 1) 0)", "unknown"),
    ];
    for (goal, verdict) in cases {
        assert_eq!(satchel(&["--prelude", &prelude], &script(goal)).0.trim(), verdict, "{goal}");
        assert_ne!(satchel(&[], &script(goal)).0.trim(), "unsat", "{goal}");
    }
}

#[test]
fn a_question_that_has_failed_is_not_tried_again() {
    let mut solver = Solver::new();
    solver.set_prelude(PRELUDE).unwrap();
    let repeated = script("(<= (height p) (height q))") + &"(check-sat)".repeat(3);
    assert_eq!(solver.run(&repeated).unwrap(), "unknown\n".repeat(4));
    assert!(solver.statistics().contains(&("second-attempts", 1)));
    assert_eq!(solver.set_prelude(PRELUDE).unwrap_err().kind(), ErrorKind::State);
}

#[test]
fn an_axiom_that_holds_only_where_it_matches_is_used_only_there() {
    let boxing = "(declare-datatype Snap ((unit) (pair (left Snap) (right Snap))))
        (declare-fun wrap (Bool) Snap) (declare-fun unwrap (Snap) Bool)
        (assert (forall ((s Snap)) (! (= s (wrap (unwrap s))) :pattern ((unwrap s)))))
        (assert (distinct unit (pair unit unit) (pair unit (pair unit unit))))";
    let mut solver = Solver::new();
    solver.set_prelude(PRELUDE).unwrap();
    let script = boxing.to_owned() + &script("(<= (height p) (height q))");
    assert_eq!(solver.run(&script).unwrap(), "unknown\n");
}

#[test]
fn facts_tie_the_values_of_one_sort_to_collections() {
    let declarations = "(declare-sort T@U 0) (declare-const a T@U) (declare-const b T@U)
        (declare-const t T@U) (declare-fun $Is (T@U T@U) Bool) (declare-fun TSet (T@U) T@U)
        (declare-fun |Set#Card| (T@U) Int) (declare-fun |Set#Subset| (T@U T@U) Bool)
        (assert (and ($Is a (TSet t)) (|Set#Subset| a b)))";
    for (typing, order, verdict) in [
        ("($Is b (TSet t))", ">", "unsat"),
        ("($Is b (TSet t))", ">=", "unknown"),
        // Nothing says that this one is finite.
        ("(or ($Is b (TSet t)) ($Is b t))", ">", "unknown"),
    ] {
        let script = format!(
            "{declarations} (assert {typing}) (assert ({order} (|Set#Card| a) (|Set#Card| b))) (check-sat)"
        );
        assert_eq!(satchel(&["--prelude", "dafny"], &script).0.trim(), verdict, "{script}");
    }
}

#[test]
fn a_faulty_prelude_is_refused_with_its_place() {
    let cases = [
        ("\n(check-sat)", (2, 2), "a definition, a declaration or a fact"),
        ("(assert (forall ((x Int)) (< x x)))", (1, 9), "a `forall` with a `:pattern`"),
        ("(if-declared f () ((check-sat)))", (1, 21), "a definition, a declaration or a fact"),
        ("(define-sort Pile (E) (Bag E))", (1, 14), "a name with `{E}`"),
        ("(define-fun f ((x Int)) Int (bag.card x))", (1, 39), "expected a bag"),
    ];
    for (text, place, complaint) in cases {
        let error = Solver::new().set_prelude(text).unwrap_err();
        assert!(error.position() == Some(place) && error.message().contains(complaint), "{error}");
    }
}

#[test]
fn an_instance_is_used_only_on_the_branch_where_its_trigger_matches() {
    let boxing = "(declare-sort Snap 0) (declare-const k Bool) (declare-const r Snap)
        (declare-const s Snap) (declare-const u Snap) (declare-fun open (Snap) Snap)
        (declare-fun wrap (Bool) Snap) (declare-fun unwrap (Snap) Bool) (declare-fun get (Snap) Bool)
        (declare-const v Snap) (assert (distinct r s u))";
    let cases = [
        ("(unwrap x)", "(= (get X) (ite k (unwrap X) false))"),
        ("(unwrap x)", "(=> k (or (unwrap X) (not (unwrap X))))"),
        ("(unwrap x)", "(not (and k (unwrap X) (not (unwrap X))))"),
        (
            "(unwrap x)",
            "(= v (open X)) (=> k (forall ((y Snap)) (! (= (get y) (unwrap y)) :pattern ((open y)))))",
        ),
        // This one matches only by an equation.
        ("(get (open x))", "(get v) (= k (= v (open X)))"),
    ];
    for (trigger, fact) in cases {
        let axiom = format!("(forall ((x Snap)) (! (= x (wrap (unwrap x))) :pattern ({trigger})))");
        let facts = ["r", "s", "u"].map(|name| fact.replace('X', name)).join(" ");
        for (branch, verdict) in [("(not k)", "unknown\n"), ("k", "unsat\n")] {
            let mut solver = Solver::new();
            solver.set_prelude(PRELUDE).unwrap();
            let goal = script("(<= (height p) (height q))");
            let script = format!("{boxing} (assert (and {axiom} {facts} {branch})) {goal}");
            assert_eq!(solver.run(&script).unwrap(), verdict, "{fact} {branch}");
        }
    }
}

#[test]
fn a_quantifier_is_not_used_whole_beyond_its_trigger() {
    let axiom = "(declare-sort Snap 0) (declare-fun low (Snap) Bool) (declare-const s Snap)
        (declare-fun never (Snap) Bool) (assert (low s))
        (assert (forall ((x Snap)) (! (not (low x)) :pattern ((never x)))))";
    let mut solver = Solver::new();
    solver.set_prelude(PRELUDE).unwrap();
    let script = axiom.to_owned() + &script("(<= (height p) (height q))");
    assert_eq!(solver.run(&script).unwrap(), "unknown\n");
}

#[test]
fn the_name_of_a_sort_is_read_again_when_a_scope_has_changed_it() {
    let script = "(declare-sort |Set<U>| 0) (declare-fun Set_card (|Set<U>|) Int)
        (declare-const s |Set<U>|) (assert (= (Set_card s) 2))
        (push) (declare-datatype U ((only))) (check-sat) (pop)
        (push) (declare-sort U 0) (check-sat) (pop)";
    assert_eq!(satchel(&["--prelude", "viper"], script).0, "unsat\nunknown\n");
}

#[test]
fn a_fact_holds_only_at_its_types() {
    for (typing, verdict) in [("(SeqType BoxType)", "unsat\n"), ("intType", "unknown\n")] {
        let script = format!(
            "(declare-sort T@U 0) (declare-sort T@T 0) (declare-fun type (T@U) T@T)
            (declare-const BoxType T@T) (declare-const intType T@T) (declare-fun SeqType (T@T) T@T)
            (declare-fun |Seq#Length| (T@U) Int) (declare-const q T@U)
            (assert (and (= (type q) {typing}) (< (|Seq#Length| q) 0))) (check-sat)"
        );
        assert_eq!(satchel(&["--prelude", "dafny"], &script).0, verdict);
    }
}

#[test]
fn a_check_that_the_script_hurries_ends_where_z3_gives_up() {
    let prelude = file("hurried.smt2", PRELUDE);
    let goal = script("(=> (within p q) (<= (height p) (height q)))");
    let hurried = format!("(set-option :rlimit 100000) {goal} (set-option :rlimit 0) (check-sat)");
    assert_eq!(satchel(&["--prelude", &prelude], &hurried).0, "unknown\nunsat\n");
    assert_eq!(satchel(&["--prelude", &prelude, "rlimit=100000"], &goal).0, "unsat\n");
}

/// Dafny 4's declarations: types are arguments, and no variable has a guard for its type.
const DAFNY_4: &str = "(set-option :auto_config false) (set-option :smt.mbqi false)
    (declare-sort T@U 0) (declare-sort T@T 0) (define-sort U () T@U)
    (declare-const SetType T@T) (declare-const MultiSetType T@T) (declare-const SeqType T@T)
    (declare-const BoxType T@T) (declare-const intType T@T) (declare-const boolType T@T)
    (declare-fun $Is (T@T U U) Bool) (declare-fun $IsBox (U U) Bool) (declare-fun $Box (T@T U) U)
    (declare-fun $Unbox (T@T U) U) (declare-fun U_2_int (U) Int) (declare-fun int_2_U (Int) U)
    (declare-fun U_2_bool (U) Bool) (declare-fun MapType0Select (T@T T@T U U) U)
    (declare-fun TSet (U) U) (declare-fun TMultiSet (U) U) (declare-const TInt U) (declare-const T U)
    (declare-fun |Set#IsMember| (U U) Bool) (declare-fun |Set#Card| (U) Int) (declare-const |Set#Empty| U)
    (declare-fun |Set#Subset| (U U) Bool) (declare-fun |Set#UnionOne| (U U) U)
    (declare-fun |Set#FromBoogieMap| (U) U) (declare-fun |lambda#1| (U) U)
    (declare-fun |MultiSet#Multiplicity| (U U) Int) (declare-fun |MultiSet#Card| (U) Int)
    (declare-fun |MultiSet#UpdateMultiplicity| (U U Int) U) (declare-fun |MultiSet#FromSeq| (U) U)
    (declare-fun |Seq#Length| (U) Int) (declare-fun |Seq#Take| (U Int) U) (declare-fun |Seq#Index| (U Int) U)
    (declare-fun |Map#Domain| (U) U) (declare-fun |Map#Card| (U) Int) (declare-fun |Map#Elements| (U) U)
    (declare-fun |Map#Merge| (U U) U) (declare-fun |Map#Subtract| (U U) U)
    (declare-const a U) (declare-const b U) (declare-const bag U) (declare-const s U)
    (declare-const m U) (declare-const l U) (declare-const x U) (declare-const y U) (declare-const n Int)
    (assert (and ($Is SetType a (TSet T)) ($Is SetType b (TSet T)) ($Is MultiSetType bag (TMultiSet T))))
    (assert (forall ((from U) (e U))
      (! (= (U_2_bool (MapType0Select BoxType boolType (|lambda#1| from) e))
            (and (|Set#IsMember| from e) (< 0 (U_2_int ($Unbox intType e)))))
         :pattern ((MapType0Select BoxType boolType (|lambda#1| from) e)))))";

#[test]
fn dafny_4_has_the_same_meanings() {
    // A claim, with what makes it true and what makes it false in the place of `?`.
    let claims = [
        ("(=> (|Set#Subset| a b) (? (|Set#Card| a) (|Set#Card| b)))", "<=", "<"),
        ("(=> (and (|Set#IsMember| a x) (|Set#IsMember| a y) (distinct x y)) (> (|Set#Card| a) ?))", "1", "2"),
        ("(=> (|Set#Subset| a (|Set#UnionOne| |Set#Empty| x)) (<= (|Set#Card| a) ?))", "1", "0"),
        (
            "(=> (forall ((e U)) (! (=> ($IsBox e T) (|Set#IsMember| a e) (|Set#IsMember| b e)) :pattern ((|Set#IsMember| b e))))
                 (? (|Set#Card| a) (|Set#Card| b)))",
            "<=",
            "=",
        ),
        // A finite set can hold every Boolean, and not every integer.
        (
            "(not (forall ((e U)) (! (|Set#IsMember| a ($Box ? e)) :pattern ((|Set#IsMember| a ($Box ? e))))))",
            "intType",
            "boolType",
        ),
        ("(? (|Set#Card| (|Set#FromBoogieMap| (|lambda#1| a))) (|Set#Card| a))", "<=", "="),
        ("(=> (distinct x y) (<= (+ (|MultiSet#Multiplicity| bag x) (|MultiSet#Multiplicity| bag ?)) (|MultiSet#Card| bag)))", "y", "x"),
        ("(=> (<= ? n) (>= (|MultiSet#Card| (|MultiSet#UpdateMultiplicity| bag x n)) 1))", "1", "0"),
        ("(=> (< 0 n (|Seq#Length| s)) (< 0 (|MultiSet#Multiplicity| (|MultiSet#FromSeq| (|Seq#Take| s n)) (|Seq#Index| s ?))))", "0", "n"),
        ("(? (|Map#Card| (|Map#Merge| m l)) (+ (|Map#Card| m) (|Map#Card| l)))", "<=", "="),
        (
            "(=> (|Set#IsMember| (|Map#Domain| l) x)
                 (= (MapType0Select BoxType BoxType (|Map#Elements| (|Map#Merge| m l)) x) (MapType0Select BoxType BoxType (|Map#Elements| ?) x)))",
            "l",
            "m",
        ),
        ("(? (|Map#Card| (|Map#Subtract| m a)) (- (|Map#Card| m) (|Set#Card| a)))", ">=", "="),
    ];
    for (claim, right, wrong) in claims {
        for (choice, verdict) in [(right, "unsat\n"), (wrong, "unknown\n")] {
            let script =
                format!("{DAFNY_4} (assert (not {})) (check-sat)", claim.replace('?', choice));
            let (answer, warnings, _) = satchel(&["--prelude", "dafny"], &script);
            assert_eq!((&*answer, &*warnings), (verdict, ""), "{choice} in {claim}");
        }
    }
}

#[test]
fn the_identities_of_the_dafny_prelude_are_valid() {
    let prelude = include_str!("../../preludes/dafny.smt2");
    let section = prelude.split("\n\n").find(|part| part.starts_with("; Identities")).unwrap();
    let mut commands = section.split("\n(assert");
    let mut solver = Solver::new();
    solver.run(commands.next().unwrap()).unwrap();
    assert!(commands.clone().count() > 5);
    for identity in commands {
        let question = format!("(push) (assert (not {identity}) (check-sat) (pop)");
        assert_eq!(solver.run(&question).unwrap(), "unsat\n", "{identity}");
    }
}

#[test]
fn a_prelude_that_matches_no_collection_is_reported_once() {
    let warning = "the prelude matches none of this script's collections\n";
    let other_names = "(declare-sort Pile 0) (declare-fun height (Pile) Int) (declare-const p Pile)
        (assert (< (height p) 0)) (check-sat) (reset) (check-sat)";
    let other_sorts = other_names.replace("height", "Set_card");
    for script in [other_names, &other_sorts] {
        assert_eq!(satchel(&["--prelude", "viper"], script).1, format!("; warning: {warning}"));
        let as_z3 = satchel(&["--as", "z3", "-in", "--prelude", "viper"], script).1;
        assert_eq!(as_z3, format!("WARNING: {warning}"));
        assert_eq!(satchel(&[], script).1, "");
    }
    let fitting = other_sorts.replace("Pile", "Set<Int>");
    assert_eq!(satchel(&["--prelude", "viper"], &fitting).1, "");
}

#[test]
fn unrelated_axioms_do_not_crowd_out_the_instances_that_matter() {
    let classes = Vec::from_iter(
        (0..40).map(|n| format!("(declare-const c{n} Int) (assert (extends c{n} 0))")),
    );
    let script = format!(
        "(set-option :auto_config false) (set-option :smt.mbqi false)
        (declare-sort Ref 0) (declare-sort Set<Ref> 0) (declare-const null Ref) (declare-const x Ref)
        (declare-const y Ref) (declare-const a Set<Ref>) (declare-fun Set_in (Ref Set<Ref>) Bool)
        (declare-fun Set_card (Set<Ref>) Int) (declare-fun holds (Ref) Bool) (declare-fun class (Ref) Int)
        (declare-fun extends (Int Int) Bool) (declare-fun apart (Int Int) Bool) {}
        (assert (forall ((r Ref)) (! (= (holds r) (Set_in r a)) :pattern ((holds r)))))
        (declare-fun has (Ref) Bool) (assert (forall ((r Ref)) (! (= (has r) (holds r)) :pattern ((has r)))))
        (assert (and (has x) (has y) (distinct x y) (= (class x) 1) (= (class y) 1) (< (Set_card a) 2)))
        (assert (forall ((r Ref)) (! (= (= (class r) 0) (= r null)) :pattern ((class r)))))
        (assert (forall ((c Int) (d Int) (e Int)) (! (apart c d) :pattern ((extends c e) (extends d e)))))
        (check-sat)",
        classes.concat()
    );
    assert_eq!(satchel(&["--prelude", "viper"], &script).0, "unsat\n");
}

#[test]
fn a_rewrite_need_not_end_but_must_match_its_variables() {
    let rewrite = |right| {
        format!("(declare-fun f (Int) Int) (assert (forall ((x Int) (y Int)) (= (f x) {right})))")
    };
    let mut solver = Solver::new();
    assert!(solver.set_prelude(&rewrite("y")).unwrap_err().message().contains("right side only"));
    solver.set_prelude(&rewrite("(f (+ x 1))")).unwrap();
    let script = "(declare-fun f (Int) Int) (assert (> (f 0) 0)) (check-sat)";
    assert_eq!(solver.run(script).unwrap(), "unknown\n");
}
