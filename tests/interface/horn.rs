//! Horn clauses: both formats, what is shown of an answer, and what clients of Z3 read.

use satchel_smt::{Answer, Solver, Value};

use crate::{dialogue, satchel};

const SUM: &str = "(set-logic HORN) (declare-fun Loop ((Array Int Int) Int Int Int) Bool)
    (assert (forall ((a (Array Int Int)) (n Int)) (=> (>= n 0) (Loop a n 0 0))))
    (assert (forall ((a (Array Int Int)) (n Int) (i Int) (s Int))
      (=> (and (Loop a n i s) (< i n)) (Loop a n (+ i 1) (+ s (select a i))))))
    (assert (forall ((a (Array Int Int)) (n Int) (i Int) (s Int))
      (=> (and (Loop a n i s) (>= i n) (distinct s (array.sum a 0 n))) false)))";

const COUNTER: &str = "(declare-rel Count (Int)) (declare-var x Int)
    (rule (Count 0)) (rule (=> (and (Count x) (< x 5)) (Count (+ x 2))) step)";

/// A ledger in records, with a summary for any calls in between, as a compiler would write it.
const LEDGER: &str = "(set-logic HORN)
    (declare-datatypes ((Book 0)) (((book (held (Array Int Int)) (supply Int)))))
    (declare-fun Mint (Book Book) Bool) (declare-fun Any (Book Book) Bool)
    (declare-fun Idle (Book) Bool) (declare-fun Error () Bool)
    (assert (forall ((b Book) (to Int) (n Int)) (=> (> n 0)
      (Mint b (book (store (held b) to (+ (select (held b) to) n)) (+ (supply b) GAIN))))))
    (assert (forall ((b Book)) (Any b b)))
    (assert (forall ((a Book) (b Book) (c Book)) (=> (and (Any a b) (Mint b c)) (Any a c))))
    (assert (Idle (book ((as const (Array Int Int)) 0) 0)))
    (assert (forall ((a Book) (b Book)) (=> (and (Idle a) (Any a b)) (Idle b))))
    (assert (forall ((b Book) (who Int)) (=> (and (Idle b) (> (select (held b) who) (supply b))) Error)))
    (assert (=> Error false))";

fn horn(clauses: &str) -> String {
    dialogue(format!("(set-logic HORN) {clauses} (check-sat)"))
}

#[test]
fn a_printed_model_reads_back_and_satisfies_each_clause() {
    for script in [SUM.to_owned(), include_str!("../../examples/horn-token.smt2").to_owned()] {
        let script = script.replace("(set-info :status sat)", "").replace("(check-sat)", "");
        let output = dialogue(format!("{script} (check-sat) (get-model)"));
        let definitions = output.strip_prefix("sat\n(").unwrap().strip_suffix(")\n").unwrap();
        for clause in script.split("(assert ").skip(1) {
            let clause = &clause[..clause.rfind(')').unwrap()];
            let denial = format!("{definitions} (assert (not {clause})) (check-sat)");
            assert_eq!(dialogue(&denial), "unsat\n", "{denial}");
        }
    }
}

#[test]
fn the_api_gives_a_short_invariant_or_a_trace() {
    let mut solver = Solver::new();
    solver.run(&SUM.replace("(set-logic HORN)", "")).unwrap();
    assert_eq!(solver.check_clauses(), Answer::Sat);
    let [invariant] = &solver.invariants().unwrap()[..] else { panic!() };
    assert_eq!(invariant.parameters, ["a", "n", "i", "s"]);
    assert!(invariant.facts.len() <= 3, "{invariant}");
    assert!(invariant.facts.contains(&"(= s (array.sum a 0 i))".to_owned()), "{invariant}");
    assert!(solver.trace().is_err());

    solver
        .run("(assert (forall ((a (Array Int Int)) (n Int) (s Int)) (not (Loop a n 2 s))))")
        .unwrap();
    assert!(solver.invariants().is_err());
    assert_eq!(solver.check_clauses(), Answer::Unsat);
    let counters = solver.trace().unwrap().into_iter().map(|state| state.arguments[2].clone());
    assert_eq!(Vec::from_iter(counters), [0, 1, 2].map(|i| Value::Int(i.into())));
}

#[test]
fn a_query_says_whether_its_goal_can_be_derived() {
    let queries = "(query (Count 6)) (query (and (Count x) (> x 6))) (query Count)
        (push) (rule (Count 7)) (query (Count 7)) (pop) (query (Count 7))";
    assert_eq!(dialogue(format!("{COUNTER} {queries}")), "sat\nunsat\nsat\nsat\nunsat\n");
    let shown = dialogue(format!("{COUNTER} (query (Count 4) :print-answer true)"));
    assert_eq!(shown, "sat\nCount(x = 0)\nCount(x = 2)\nCount(x = 4)\nfalse\n");
    assert!(dialogue("(declare-rel P Int)").contains("a list of sorts"));
    assert!(dialogue("(query Nothing)").starts_with("(error"));
}

#[test]
fn clauses_are_read_in_any_spelling() {
    let start = "(declare-fun P (Int) Bool) (assert (and (P 0) (P 1)))";
    for (goal, answer) in [
        ("(not (exists ((x Int)) (and (P x) (> x 1))))", "sat\n"),
        ("(forall ((x Int)) (or (not (P x)) (< x 1)))", "unsat\n"),
        ("(forall ((x Int)) (=> (P x) (forall ((y Int)) (=> (P y) (< (+ x y) 2)))))", "unsat\n"),
        (
            "(=> (and (exists ((x Int)) (P (+ x x 1))) (exists ((x Int)) (P (+ x x)))) false)",
            "unsat\n",
        ),
        ("(forall ((x Int)) (=> (ite (> x 0) (P (+ x 1)) (P (- x 1))) false))", "sat\n"),
        ("(forall ((x Int)) (! (=> (or (P (+ x 5)) (P x)) (> x 0)) :pattern ((P x))))", "unsat\n"),
    ] {
        assert_eq!(horn(&format!("{start} (assert {goal})")), answer, "{goal}");
    }
}

#[test]
fn what_is_no_horn_problem_goes_the_ordinary_way() {
    let either = "(declare-fun P (Int) Bool) (assert (or (P 0) (P 1))) (assert (not (P 0)))";
    assert_eq!(horn(either), "sat\n");
    // The constant may be chosen, so deriving `false` for one value refutes nothing.
    let constant =
        "(declare-fun P (Int) Bool) (declare-const c Int) (assert (P c)) (assert (not (P 0)))";
    assert_eq!(horn(constant), "sat\n");
}

#[test]
fn no_derivation_rests_on_what_is_unspecified() {
    let start = "(set-option :rlimit 1000000) (declare-fun P (Int) Bool) (assert (P (div 1 0)))";
    assert_ne!(horn(&format!("{start} (assert (not (P 0)))")), "unsat\n");
    assert_eq!(horn(&format!("{start} (assert (forall ((x Int)) (not (P x))))")), "unsat\n");
}

#[test]
fn a_derivation_may_not_need_a_small_sort() {
    let clauses =
        "(set-option :rlimit 1000000) (declare-sort Node 0) (declare-fun P ((Set Node)) Bool)
        (assert (forall ((s (Set Node))) (=> (forall ((x Node)) (set.member x s)) (P s))))
        (assert (forall ((s (Set Node))) (not (P s))))";
    assert_ne!(horn(clauses), "unsat\n");
}

#[test]
fn an_unsat_core_has_the_clauses_of_the_derivation() {
    let script = "(set-logic HORN) (set-option :produce-unsat-cores true) (declare-fun P (Int) Bool)
        (assert (! (P 1) :named one)) (assert (! (P 2) :named two))
        (assert (! (forall ((x Int)) (=> (P x) (< x 2))) :named small)) (check-sat) (get-unsat-core)";
    assert_eq!(dialogue(script), "unsat\n(two small)\n");
}

#[test]
fn both_answers_can_be_certified() {
    let wrong = SUM.replace("(< i n)", "(<= i n)");
    for (script, answer) in [(SUM, "sat\n"), (&wrong, "unsat\n")] {
        let (output, ..) = satchel(&["--certify", "--model"], &format!("{script} (check-sat)"));
        assert!(output.starts_with(answer), "{output}");
    }
}

#[test]
fn a_derivation_that_needs_two_nodes_has_a_hole() {
    let script = "(set-logic HORN) (declare-sort N 0) (declare-fun Led (N) Bool)
        (assert (forall ((x N)) (Led x)))
        (assert (forall ((x N) (y N)) (=> (and (Led x) (Led y)) (= x y))))
        (check-sat) (get-info :reason-unknown)";
    assert!(satchel(&[], script).0.starts_with("unsat"));
    assert!(satchel(&["--certify"], script).0.contains("hole: elements-of-a-declared-sort"));
}

#[test]
fn unknown_names_the_goal_that_stays_open() {
    let collatz = "(set-logic HORN) (set-option :rlimit 300000) (declare-fun Run (Int Int) Bool)
        (assert (forall ((n Int)) (=> (> n 4) (Run n (ite (= (mod n 2) 0) (div n 2) (+ (* 3 n) 1))))))
        (assert (forall ((n Int) (x Int)) (=> (Run n x) (Run n (ite (= (mod x 2) 0) (div x 2) (+ (* 3 x) 1))))))
        (assert (forall ((n Int)) (not (Run n n)))) (check-sat) (get-info :reason-unknown)";
    let expected =
        "unknown\n(:reason-unknown \"resourceout: the goal in assertion 3 stays open: Run\")\n";
    assert_eq!(dialogue(collatz), expected);
}

#[test]
fn as_z3_a_model_has_only_what_the_solidity_compiler_reads() {
    let script = format!("{} (check-sat)", LEDGER.replace("GAIN", "n"));
    let (output, ..) = satchel(&["--as", "z3", "-model", "fp.spacer.mbqi=false"], &script);
    assert!(output.starts_with("sat\n(\n  (define-fun "), "{output}");
    assert!(output.contains("(define-fun Idle "), "{output}");
    assert!(!output.contains("lambda") && !output.contains(';'), "{output}");
}

#[test]
fn as_z3_a_proof_is_a_tree_of_every_fact() {
    let script = format!("{} (check-sat) (get-proof)", LEDGER.replace("GAIN", "1"));
    let (output, ..) = satchel(&["--as", "z3", "-model"], &script);
    let lines = Vec::from_iter(output.lines());
    assert_eq!(
        lines[..4],
        ["unsat", "((set-logic HORN)", "(declare-fun query!0 () Bool)", "(proof (mp"]
    );
    assert!(
        lines[4..].iter().all(|line| line.starts_with("((_ hyper-res 0) (asserted ")),
        "{output}"
    );
    assert!(output.contains(" (Mint (book "), "{output}");
    assert!(
        output.ends_with(" Error) query!0) (asserted (=> query!0 false)) false)))\n"),
        "{output}"
    );
    assert_eq!(output.matches('(').count(), output.matches(')').count());
}

#[test]
fn a_constant_with_a_recursive_definition_is_no_variable_of_a_rule() {
    let script = "(declare-rel P (Int)) (define-fun-rec five () Int (- 10 five))
        (rule (P five)) (query (P 3)) (query (P 5))";
    assert_eq!(dialogue(script), "unsat\nsat\n");
}

#[test]
fn a_variable_of_rules_cannot_hide_behind_a_symbol() {
    for hiding in [
        "(define-fun-rec f ((n Int)) Int (ite (<= n 0) x (f (- n 1))))",
        "(define-fun y () Int (+ x 1)) (define-fun-rec f ((n Int)) Int y)",
        "(define-fun R ((a Int) (b Int)) Bool (= b (+ a x))) (rule (=> ((_ transitive-closure R) 0 4) (P x)))",
    ] {
        let output = dialogue(format!("(declare-rel P (Int)) (declare-var x Int) {hiding}"));
        assert!(output.contains("`x` is a variable of rules"), "{output}");
    }
    let script = "(declare-rel P (Int)) (declare-var x Int)
        (define-fun-rec f ((x Int)) Int (ite (<= x 0) 0 (+ 2 (f (- x 1)))))
        (rule (=> (<= 0 x 2) (P (f x)))) (query (P 4))";
    assert_eq!(dialogue(script), "sat\n");
}
