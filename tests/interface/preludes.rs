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
