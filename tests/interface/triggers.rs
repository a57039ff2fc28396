//! Quantifiers with triggers, alone and beside collections.

use satchel_smt::{Answer, Solver};

use crate::dialogue;

/// Stacks, axiomatised as verifiers do it.
const STACKS: &str = "(set-option :auto_config false) (set-option :smt.mbqi false)
    (declare-sort Stack 0) (declare-fun depth (Stack) Int) (declare-fun put (Stack Int) Stack)
    (declare-fun top (Stack) Int) (declare-const s Stack)
    (assert (forall ((t Stack)) (! (>= (depth t) 0) :pattern ((depth t)) :qid natural)))
    (assert (forall ((t Stack) (v Int))
      (! (and (= (depth (put t v)) (+ 1 (depth t))) (= (top (put t v)) v)) :pattern ((put t v)))))";

fn counter(solver: &Solver, name: &str) -> u64 {
    solver.statistics().iter().find(|row| row.0 == name).map_or(0, |row| row.1)
}

#[test]
fn goals_are_proved_or_given_up_without_lowering() {
    let mut solver = Solver::new();
    solver.run(STACKS).unwrap();
    for round in 0..50 {
        let goal = format!("(> (depth (put s {round})) {})", round % 2);
        let script = format!("(push) (assert (not {goal})) (check-sat) (pop)");
        assert_eq!(solver.run(&script).unwrap(), ["unsat\n", "unknown\n"][round % 2]);
    }
    assert_eq!((counter(&solver, "checks-as-written"), counter(&solver, "rounds")), (50, 0));
}

#[test]
fn scopes_cores_and_assumptions_reach_the_live_engine() {
    let script = format!(
        "(set-option :produce-unsat-cores true) {STACKS} (declare-const p Bool)
        (assert (! (> (depth s) 5) :named deep)) (push 2)
        (assert (! (=> p (= (top (put s 1)) 2)) :named wrong))
        (check-sat-assuming (p (> 1 0))) (get-unsat-core) (get-unsat-assumptions) (pop 1)
        (check-sat-assuming (p)) (assert (! (< (depth (put s 0)) 3) :named shallow)) (check-sat)
        (get-unsat-core) (pop 1) (check-sat) (reset-assertions) (check-sat)"
    );
    let expected = "unsat\n(wrong)\n(p)\nunknown\nunsat\n(deep shallow)\nunknown\nsat\n";
    assert_eq!(dialogue(script), expected);
}

#[test]
fn hints_steer_the_engine() {
    let with = |hints: &str| {
        dialogue(format!(
            "(set-option :auto_config false) (set-option :smt.mbqi false)
            (declare-sort U 0) (declare-const u U) (declare-fun f (U) Int) (declare-fun g (U) U)
            (assert (forall ((x U)) (! (> (f (g x)) 0) {hints}))) (assert (< (f (g u)) 0))
            (check-sat)"
        ))
    };
    assert_eq!(with(":pattern ((g x))"), "unsat\n");
    assert_eq!(with(":qid || :pattern ((g x))"), "unsat\n");
    assert_eq!(with(":pattern ((g (g x)))"), "unknown\n");
    assert_eq!(with(":pattern ((g x)) :weight 1000"), "unknown\n");
}

#[test]
fn a_decided_fragment_is_decided_whatever_its_triggers() {
    for option in ["", "(set-option :auto_config false) (set-option :smt.mbqi false)"] {
        let script = format!(
            "{option} (declare-const a (Array Int Int)) (declare-fun never (Int) Bool)
            (assert (forall ((i Int)) (! (> (select a i) 0) :pattern ((never i)))))
            (check-sat) (assert (< (select a 3) 0)) (check-sat)"
        );
        assert_eq!(dialogue(script), "sat\nunsat\n", "{option}");
    }
}

#[test]
fn a_few_quantifiers_over_numbers_are_tried_after_the_engine() {
    let script = "(set-option :auto_config false) (set-option :smt.mbqi false)
        (declare-const a (Array Int Int)) (declare-const n Int) (assert (> n 0))
        (assert (forall ((i Int)) (=> (<= 0 i (- n 1)) (<= (select a i) (select a (+ i 1))))))
        (assert (> (select a 0) (select a n))) (check-sat)";
    assert_eq!(dialogue(script), "unsat\n");
}

#[test]
fn triggers_and_collections_see_each_others_terms() {
    let names = "(declare-const A (Set Int)) (declare-const B (Set Int))
        (declare-fun items (Stack) (Set Int)) (declare-fun weight (Int) Int)
        (assert (forall ((t Stack) (v Int))
          (! (= (items (put t v)) (set.insert v (items t))) :pattern ((put t v)))))
        (assert (forall ((x Int)) (! (> (weight x) 0) :pattern ((weight x)))))";
    let cases = [
        // The instance brings the term that the sets need.
        ("(<= (set.card (items (put (put s 1) 2))) (+ 2 (set.card (items s))))", "unsat"),
        ("(=> (set.subset A B) (< (set.card A) (+ (set.card B) (depth (put s 0)))))", "unsat"),
        // The count names the element that the trigger needs.
        ("(= (set.card (set.filter (lambda ((x Int)) (> (weight x) 0)) A)) (set.card A))", "unsat"),
        ("(exists ((x Int)) (set.member x (items (put s 7))))", "unsat"),
        ("(= (set.card (items (put s 1))) (+ 1 (set.card (items s))))", "unknown"),
        ("(forall ((C (Set Int))) (set.subset C (as set.universe (Set Int))))", "unknown"),
    ];
    for (goal, verdict) in cases {
        let output = dialogue(format!("{STACKS} {names} (assert (not {goal})) (check-sat)"));
        assert_eq!(output.trim(), verdict, "{goal}");
    }
}

#[test]
fn a_candidate_is_given_after_unknown_and_marked() {
    let script = format!(
        "(set-option :diagnostic-output-channel \"stdout\") {STACKS} (declare-const n Int)
        (assert (= n (depth (put s 1)) 4)) (check-sat) (get-value (n (depth s))) (eval (+ n 1))"
    );
    let output = dialogue(&script);
    let (warnings, responses): (Vec<&str>, Vec<&str>) =
        output.lines().partition(|line| line.starts_with("; warning: unchecked"));
    assert_eq!((warnings.len(), responses), (2, vec!["unknown", "((n 4) ((depth s) 3))", "5"]));
    let model = dialogue(script + "(get-model) (get-unsat-core)");
    assert!(model.contains("(\n  ; unchecked") && model.contains("(define-fun n () Int 4)"));

    let mut solver = Solver::new();
    solver.run(STACKS).unwrap();
    assert!(matches!(solver.check(), Answer::Unknown(_)));
    assert!(solver.model_text().is_err());
}

#[test]
fn labels_spell_the_path_to_the_failing_assertion() {
    let program = "(declare-const x Int) (declare-const left Bool) (declare-const right Bool)
        (declare-const first Bool) (declare-const second Bool) (declare-const third Bool)
        (assert (not (and
          (=> (! (and left true) :lblpos +1) (=> (> x 0) (! (or first (> x (- 1))) :lblneg @2)))
          (=> (! (and right true) :lblpos +3) (=> (<= x 0)
            (and (! (or second (< x 1)) :lblneg @4) (! (or third (< x 0)) :lblneg @5)))))))
        (check-sat) (labels) (assert third) (check-sat)";
    assert_eq!(dialogue(program), "sat\n(labels +3 @5)\nunsat\n");
    assert_eq!(dialogue(format!("{STACKS} {program}")), "unknown\n(labels +3 @5)\nunsat\n");
}

#[test]
fn a_ground_script_gets_the_engines_preprocessing() {
    let mut script = String::from("(declare-sort U 0) (declare-const x0 U)");
    for n in 1..=60 {
        let step = |via: &str| format!("(and (= x{} {via}{n}) (= {via}{n} x{n}))", n - 1);
        script += &["x", "y", "z"].map(|name| format!("(declare-const {name}{n} U)")).concat();
        script += &format!("(assert (or {} {}))", step("y"), step("z"));
    }
    assert_eq!(dialogue(script + "(assert (distinct x0 x60)) (check-sat)"), "unsat\n");
}

#[test]
fn recursive_definitions_and_orders_keep_their_meaning() {
    let script = format!(
        "{STACKS} (define-fun-rec twice ((n Int)) Int (ite (<= n 0) 0 (+ 2 (twice (- n 1)))))
        (define-fun below ((a Stack) (b Stack)) Bool ((_ partial-order 0) a b))
        (push) (assert (= (top (put s (twice 3))) 5)) (check-sat) (pop)
        (assert (and (below s (put s 1)) (below (put s 1) s))) (check-sat)"
    );
    assert_eq!(dialogue(script), "unsat\nunsat\n");
}

#[test]
fn a_tree_order_means_its_axioms() {
    let check = |facts: &str| {
        dialogue(format!(
            "(set-option :smt.mbqi false) (declare-sort U 0)
            (declare-const a U) (declare-const b U) (declare-const c U) (declare-const d U)
            (define-fun R ((x U) (y U)) Bool ((_ tree-order 0) x y))
            (assert (and {facts})) (check-sat)"
        ))
    };
    // `a` and `c` are one element, which lies below `b` and beside `d`.
    assert_ne!(check("(R a b) (not (R c d)) (R c a) (R a c) (not (R d a))"), "unsat\n");
    assert_eq!(check("(R a c) (R b c) (not (R a b)) (not (R b a))"), "unsat\n");
}

#[test]
fn one_write_can_change_every_cell_over_a_declared_sort() {
    for index in ["U", "W", "(Tuple U U)", "(Array Int U)", "(Array Bool W)"] {
        for all in ["((as const (Array I Int)) N)", "(lambda ((x I)) (+ N (* 0 (g x))))"] {
            let [zeros, ones] = ["0", "1"].map(|cell| all.replace('N', cell));
            let script = format!(
                "(set-option :smt.mbqi false) (declare-sort U 0) (declare-datatype W ((w (u U))))
                (define-sort I () {index}) (declare-const i I) (declare-const j I)
                (declare-fun f (U) U) (declare-fun g (I) Int)
                (assert (forall ((x U)) (! (= (f (f x)) x) :pattern ((f (f x))))))
                (assert (= (store {zeros} i 1) {ones})) (check-sat) (assert (distinct i j))
                (assert (= (select (store {zeros} i 1) j) 1)) (check-sat)"
            );
            let output = dialogue(&script);
            let is_refused = index.starts_with("(Array") && output == "unknown\nunknown\n";
            let is_right = ["sat\nunsat\n", "unknown\nunsat\n"].contains(&&*output);
            assert!(is_right || is_refused, "{script}: {output}");
        }
    }
}

#[test]
fn arrays_that_differ_everywhere_may_differ_in_one_cell() {
    let everywhere = [
        "(assert (forall ((x I)) (= (select a x) 0))) (assert (forall ((x I)) (= (select b x) 1)))",
        "(assert (= a ((as const (Array I Int)) 0))) (assert (= b ((as const (Array I Int)) 1)))",
    ];
    for index in ["U", "W", "(Array Int U)", "(Array Bool W)"] {
        for cells in everywhere {
            let script = format!(
                "(set-option :smt.mbqi false) (set-option :rlimit 20000) (declare-sort U 0)
                (declare-datatype W ((w (u U)))) (define-sort I () {index}) (declare-const i I)
                (declare-const a (Array I Int)) (declare-const b (Array I Int)) {cells}
                (assert (= (store a i 1) (store b i 1))) (check-sat)"
            );
            assert!(["sat\n", "unknown\n"].contains(&&*dialogue(&script)), "{script}");
        }
    }
}
