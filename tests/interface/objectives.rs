//! Optimisation, and Z3's pseudo-Boolean operators.

use satchel_smt::{Answer, Optimum, Reason, Solver, Sort, Value};

use crate::{dialogue, hard_problem};

/// What `get-objectives` says after `sat`, on one line.
fn optima(script: &str) -> String {
    let output = dialogue(format!("{script} (check-sat) (get-objectives)"));
    let listed = output.strip_prefix("sat\n(objectives\n").unwrap_or_else(|| panic!("{output}"));
    String::from_iter(listed.strip_suffix(")\n").unwrap().lines()).trim().to_owned()
}

fn int(number: i32) -> Value {
    Value::Int(number.into())
}

#[test]
fn pseudo_boolean_operators_weigh_their_arguments() {
    let flags = "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
        (assert (and p (not q) r)) (check-sat)";
    for (operator, holds) in [
        ("at-most 2", true),
        ("at-most 1", false),
        ("at-least 2", true),
        ("at-least 3", false),
        ("pble 5 2 9 3", true),
        ("pble 4 2 9 3", false),
        ("pbge -1 2 9 -3", true),
        ("pbge 0 2 9 -3", false),
        ("pbeq 5 2 9 3", true),
        ("pbeq 6 2 9 3", false),
    ] {
        let output = dialogue(format!("{flags} (eval ((_ {operator}) p q r))"));
        assert_eq!(output, format!("sat\n{holds}\n"), "{operator}");
    }
    for (term, error) in [
        ("((_ pble 1 1) true true)", "a weight for each argument"),
        ("((_ at-most 1 1) true)", "expected a bound"),
        ("((_ at-most x) true)", "expected an integer"),
        ("((_ at-most 1) 7)", "expected Bool"),
    ] {
        let output = dialogue(format!("(assert {term})"));
        assert!(output.contains(error), "{output}");
    }
}

#[test]
fn objectives_are_lexicographic_and_last_as_long_as_their_scope() {
    let script = "(declare-const x Int) (declare-const y Int)
        (assert (and (<= (- 4) x 9) (<= 0 y 9) (<= (+ x y) 12))) (maximize y)
        (push) (maximize x) (check-sat) (get-objectives) (pop)
        (push) (minimize (+ x 1)) (check-sat-assuming ((< y 7))) (get-objectives) (pop)
        (check-sat) (get-objectives) (get-value (y))
        (assert (> y 9)) (check-sat) (get-objectives)";
    let expected = "sat\n(objectives\n (y 9)\n (x 3)\n)\n\
        sat\n(objectives\n (y 6)\n ((+ x 1) (- 3))\n)\n\
        sat\n(objectives\n (y 9)\n)\n((y 9))\n\
        unsat\n(objectives\n (y (interval (* (- 1) oo) oo))\n)\n";
    assert_eq!(dialogue(script), expected);
}

#[test]
fn soft_assertions_cost_their_weights_by_group() {
    let script = "(declare-const x Int)
        (assert-soft (> x 5) :weight 2.5 :id first) (assert-soft (= x 9))
        (assert-soft (< x 5) :id first :weight 3) (assert-soft (= x 1) :weight (- 2))";
    assert_eq!(optima(script), "(first (/ 5.0 2.0)) ( (- 1))");
}

#[test]
fn words_are_unsigned_and_other_sorts_are_refused() {
    let script = "(declare-const w (_ BitVec 8)) (declare-const v (_ BitVec 8))
        (assert (bvslt w #x00)) (minimize w) (maximize (bvand v #xf3)) (maximize (bvor v #x0f))";
    assert_eq!(optima(script), "(w 128) ((bvand v #xf3) 243) ((bvor v #x0f) 255)");
    assert!(dialogue("(maximize 1.5)").contains("unsupported: an objective of sort Real"));
    assert!(dialogue("(maximize true)").contains("found Bool"));
    assert!(dialogue("(assert-soft true :weight)").contains("`:weight number`"));
    assert!(dialogue("(maximize 1) (get-objectives)").contains("have not been checked"));
}

#[test]
fn a_huge_optimum_takes_logarithmically_many_checks() {
    let mut solver = Solver::new();
    let script = "(declare-sort Node 0) (declare-const a (Set Node)) (declare-const b (Set Node))
        (assert (<= (set.card (set.union a b)) 1000000000))
        (assert (>= (set.card a) 600000007)) (assert (>= (set.card b) 700000000))
        (minimize (set.card (set.inter a b))) (maximize (set.card (set.minus b a)))";
    solver.run(script).unwrap();
    assert_eq!(solver.check(), Answer::Sat);
    let expected = [300_000_007, 399_999_993].map(|own| Optimum::Exactly(int(own)));
    assert_eq!(solver.objectives().unwrap(), expected);
    let counters = solver.statistics();
    let checks = counters.iter().find(|own| own.0 == "checks-of-objectives").unwrap().1;
    assert!(checks <= 2 * 40, "{checks}");
}

#[test]
fn an_objective_is_unbounded_only_when_that_is_proved() {
    let numbers = "(declare-const x Int) (declare-const y Int)";
    for (script, expected) in [
        (&*format!("{numbers} (assert (= x (* 3 y))) (maximize x)"), "(x oo)"),
        (&format!("{numbers} (assert (< x y 7)) (minimize y)"), "(y (* (- 1) oo))"),
        (
            &format!("{numbers} (assert (< x 100000000000000000000000)) (maximize x)"),
            "(x 99999999999999999999999)",
        ),
        (
            "(declare-sort U 0) (declare-const a (Set U)) (declare-const b (Set U))
             (assert (set.subset b a)) (assert (> (* 2 (set.card b)) (set.card a)))
             (maximize (set.card a))",
            "((set.card a) oo)",
        ),
        ("(declare-const s (Seq Int)) (maximize (seq.len s))", "((seq.len s) oo)"),
        ("(declare-const b (Bag Int)) (maximize (bag.card b))", "((bag.card b) oo)"),
        (
            "(declare-const s (Set (_ BitVec 40))) (maximize (set.card s))",
            "((set.card s) 1099511627776)",
        ),
    ] {
        assert_eq!(optima(script), expected);
    }
}

#[test]
fn at_a_limit_the_best_model_and_its_bounds_can_be_read() {
    let mut solver = Solver::new();
    let hard = hard_problem().replace("(assert (or ", "(assert (or (< x 5) ");
    solver.run(&format!("(declare-const x Int) (assert (<= 0 x 5)) {hard}")).unwrap();
    let x = solver.term("x").unwrap();
    solver.maximize(x).unwrap();
    solver.set_resource_limit(Some(1_500_000));
    assert_eq!(solver.check(), Answer::Unknown(Reason::Resources));
    let reached = solver.value(x).unwrap();
    let [Optimum::Between(low, _)] = &solver.objectives().unwrap()[..] else { panic!() };
    assert_eq!(low.as_ref(), Some(&reached));
    assert!(solver.run("(get-model) (get-objectives)").unwrap().contains("(x (interval "));
}

#[test]
fn another_thread_sees_the_bounds_close() {
    let mut solver = Solver::new();
    let hard = hard_problem().replace("(assert (or ", "(assert (or (< x 1) ");
    solver.run(&format!("(declare-const x Int) (assert (<= 0 x 1)) {hard} (maximize x)")).unwrap();
    let canceller = solver.canceller();
    let watcher = std::thread::spawn(move || {
        let mut seen = None;
        while seen.is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
            seen = canceller.bounds();
        }
        canceller.cancel();
        seen
    });
    assert_eq!(solver.check(), Answer::Unknown(Reason::Cancelled));
    assert_eq!(watcher.join().unwrap(), Some(Optimum::Between(Some(int(0)), None)));
    assert_eq!(solver.canceller().bounds(), None);
}

#[test]
fn the_api_mixes_objectives_with_soft_assertions() {
    let mut solver = Solver::new();
    let [p, q] = ["p", "q"].map(|name| solver.declare_const(name, Sort::BOOL).unwrap());
    let one = solver.apply("(_ at-most 1)", &[p, q]).unwrap();
    solver.assert(one).unwrap();
    solver.assert_soft(p, 2, "").unwrap();
    solver.assert_soft(q, 5, "").unwrap();
    let number = solver.term("(ite p 1 7)").unwrap();
    solver.minimize(number).unwrap();
    assert!(solver.minimize(p).is_err());
    solver.set_certify(true);
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(solver.objectives().unwrap(), [2, 7].map(|own| Optimum::Exactly(int(own))));
    assert_eq!(solver.value(q).unwrap(), Value::Bool(true));
}

#[test]
fn a_knapsack_and_a_rota_are_written_out() {
    let knapsack = "(declare-const taken (Set Int)) (assert (set.subset taken (set.range 1 36)))
        (assert (<= (set.sum (lambda ((i Int)) (+ 5 (mod (* 17 i) 31))) taken) 200))
        (maximize (set.sum (lambda ((i Int)) (+ 3 (mod (* i i) 43))) taken))";
    // By dynamic programming over the room that is used.
    let mut best = [0; 201];
    for item in 1..=36 {
        let (weight, worth) = (5 + 17 * item % 31, 3 + item * item % 43);
        (weight..=200)
            .rev()
            .for_each(|room| best[room] = best[room].max(best[room - weight] + worth));
    }
    assert!(optima(knapsack).ends_with(&format!(" {})", best[200])));
    let rota = dialogue(include_str!("../../examples/rota.smt2"));
    assert!(rota.contains("(heaviest-load 10)\n (wishes 1)"), "{rota}");
    let sizes = dialogue(include_str!("../../examples/quorum-size.smt2"));
    assert!(sizes.contains(" 600000001)") && sizes.contains(" 200000000)"), "{sizes}");
}

#[test]
fn a_core_has_the_assertions_that_made_a_problem_small() {
    let script =
        "(set-option :produce-unsat-cores true) (declare-const s (Set Int)) (declare-const n Int)
        (assert (! (set.subset s (set.range 1 n)) :named within)) (assert (! (= n 4) :named four))
        (assert (! (set.member 2 s) :named needless))
        (assert (! (> (set.sum (lambda ((i Int)) (* i i)) s) 30) :named heavy))
        (check-sat) (get-unsat-core) (get-info :all-statistics)";
    let output = dialogue(script);
    assert!(output.starts_with("unsat\n(within four heavy)"), "{output}");
    assert!(output.contains(":answered-by-known-sizes 1"), "{output}");
}
