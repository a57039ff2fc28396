//! What lies within `set.universe`, and what a comprehension takes for granted.

use crate::dialogue;

const ALL: &str = "(as set.universe (Set Int))";
const ENDLESS: &str = "(set.comprehension ((x Int)) (> x 0) x)";

#[test]
fn a_named_assertion_brings_its_comprehension_into_the_core() {
    let script = format!(
        "(set-option :produce-unsat-cores true) (declare-const p Bool) (assert (! p :named other))
         (assert (! (set.member 1 {ENDLESS}) :named a)) (check-sat) (get-unsat-core)"
    );
    assert_eq!(dialogue(script), "unsat\n(a)\n");
}

#[test]
fn reading_a_comprehension_asserts_nothing() {
    let script = format!(
        "(define-const endless (Set Int) {ENDLESS}) (check-sat)
         (get-value ((set.card endless))) (get-value ((set.member 1 {ENDLESS}) unknown))
         (check-sat) (check-sat-assuming ((set.member 1 endless))) (check-sat)"
    );
    let printed = dialogue(script);
    let lines = printed.lines().map(|line| if line.starts_with("(error") { "error" } else { line });
    assert_eq!(Vec::from_iter(lines), ["sat", "error", "error", "sat", "unsat", "sat"]);
}

#[test]
fn a_comprehension_has_a_value_that_no_assertion_asked_for() {
    let size = "(set.card (set.comprehension ((x Int)) (or (= x k) (= x 5)) x))";
    let script = format!("(declare-const k Int) (assert (= k 2)) (check-sat) (get-value ({size}))");
    assert_eq!(dialogue(script), format!("sat\n(({size} 2))\n"));
}

#[test]
fn a_side_condition_travels_through_definitions_and_other_comprehensions() {
    let inner = format!("(set.comprehension ((y Int)) (and (= y 1) (set.subset {ENDLESS} S)) y)");
    let script = format!(
        "(declare-const S (Set Int))
         (define-fun-rec f ((n Int)) (Set Int) (ite (<= n 0) {inner} (f (- n 1))))
         (check-sat) (assert (set.is_empty (f 2))) (check-sat)"
    );
    assert_eq!(dialogue(script), "sat\nunsat\n");
}

#[test]
fn a_reused_model_has_a_universe_that_includes_its_sets() {
    for (open, close) in
        [("(push) (assert", ") (check-sat) (pop)"), ("(check-sat-assuming (", "))")]
    {
        let script = format!(
            "(declare-const S (Set Int)) (declare-const x Int) (assert (> x 0))
             {open} (set.is_empty {ALL}){close}
             (assert (= S (set.singleton 7))) (check-sat) (get-value ((set.subset S {ALL})))"
        );
        assert_eq!(dialogue(script), format!("sat\nsat\n(((set.subset S {ALL}) true))\n"));
    }
}

#[test]
fn only_a_declared_constant_is_held_within_the_universe() {
    let sets = [
        ("(declare-const S (Set Int))", "S", "unsat"),
        ("(define-fun-rec S () (Set Int) (set.singleton 1))", "S", "sat"),
        ("(declare-fun f (Int) (Set Int))", "(f 0)", "sat"),
        ("", "(set.comprehension ((x Int)) (= x 1) x)", "sat"),
    ];
    let relational = "(declare-const R (Relation Int)) (assert (set.is_empty (rel.product R R)))";
    for ((names, set, verdict), beside) in
        sets.iter().flat_map(|row| [(row, ""), (row, relational)])
    {
        let script = format!(
            "{names} {beside} (assert (set.is_empty {ALL})) (assert (set.member 1 {set})) (check-sat)"
        );
        assert_eq!(dialogue(&script).trim(), *verdict, "{script}");
    }
}
