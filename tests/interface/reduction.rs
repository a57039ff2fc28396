//! A reduced script has the verdict of its input, or the input is refused by name.

use satchel_smt::{Reduction, Solver};

const DECLARATIONS: &str = "(declare-sort U 0) (declare-sort V 0) (declare-const c U)
    (declare-const d V) (declare-const k Int) (declare-const b (Bag Int))
    (declare-const f (Array Int U)) (declare-const h (Array U V)) (declare-const next (Array U U))
    (declare-const m (Array Int (Set Int))) (declare-const n (Array Int (Set Int)))
    (declare-const grid (Array Int (Array Int Int))) (declare-const pair (Array Bool Int))";

/// The verdict of the reduced script, or the refusal.
fn reduced(assertions: &str, logic: Reduction) -> String {
    let mut solver = Solver::new();
    solver.run(&format!("{DECLARATIONS} {assertions}")).unwrap();
    match solver.reduce(logic) {
        Ok(script) => Solver::new().run(&script).unwrap().trim().to_owned(),
        Err(refusal) => refusal.message().to_owned(),
    }
}

#[test]
fn verdicts_are_kept() {
    let cases = [
        ("(assert (forall ((i Int) (x Int)) (set.member x (select m i))))", "unsat"),
        ("(assert (forall ((i Int) (x Int)) (=> (< k x) (set.member x (select m i)))))", "unsat"),
        ("(assert (forall ((i Int) (x Int)) (=> (< 0 x k) (set.member x (select m i)))))", "sat"),
        (
            "(assert (forall ((v V)) (= v d)))
             (assert (forall ((u U)) (or (= u c) (distinct (select h u) d))))
             (assert (forall ((i Int)) (distinct (select f i) c)))",
            "unsat",
        ),
        ("(assert (forall ((u U)) (distinct (select next u) c)))", "sat"),
        ("(assert (forall ((u U)) (and (= u c) (distinct (select next u) c))))", "unsat"),
        (
            "(assert (forall ((j Int)) (> (select (select grid k) j) 0)))
             (assert (forall ((i Int) (j Int)) (=> (< 0 i 9) (< (select (select grid i) j) 0))))
             (assert (= k 5))",
            "unsat",
        ),
        (
            "(assert (and (array.has_sum pair 1) (= 0 (select pair true) (select pair false))))",
            "unsat",
        ),
    ];
    for (assertions, verdict) in cases {
        for logic in [Reduction::QfLia, Reduction::QfUfLia] {
            assert_eq!(reduced(assertions, logic), verdict, "{assertions}");
        }
    }
}

#[test]
fn what_instances_cannot_say_is_refused() {
    let cases = [
        "(assert (array.has_sum (lambda ((i Int)) (bag.count i b)) 1)) (assert (= (bag.count 0 b) 2))",
        "(assert (forall ((i Int) (x Int)) (or (set.member x (select m i)) (set.member i (select n x)))))",
        "(declare-const s (Set (_ BitVec 1))) (declare-const t (Set (_ BitVec 1))) (assert (distinct s t))",
        "(assert (< (set.sum (lambda ((x Int)) 1) (select m 0)) 0))",
    ];
    for assertions in cases {
        let outcome = reduced(assertions, Reduction::QfUfLia);
        assert!(outcome.contains("has no reduction to QF_UFLIA"), "{assertions}: {outcome}");
    }
}
