//! Limits on time, memory and work, where the engine does not stop by itself.

use satchel_smt::{Answer, ErrorKind, Reason, Solver};

use crate::{hard_problem, satchel};

/// Z3 turns this into gigabytes of circuit, and takes no interrupt for much of the way.
const WIDE: &str = "(push) (declare-const x (_ BitVec 1024)) (declare-const y (_ BitVec 1024))
    (declare-const z (_ BitVec 1024)) (assert (= (bvmul x y) (bvudiv z x)))
    (assert (bvugt (bvmul y z) x)) (check-sat) (get-info :reason-unknown) (pop)
    (declare-const n Int) (assert (< 1 n 3)) (check-sat) (get-value (n))";

#[test]
fn a_dialogue_goes_on_after_a_circuit_outgrows_a_limit() {
    for (flags, reason) in [(["--timeout", "1"], "timeout"), (["--memory", "200"], "memout")] {
        let expected = format!("unknown\n(:reason-unknown {reason})\nsat\n((n 2))\n");
        assert_eq!(satchel(&flags, WIDE).0, expected);
    }
}

#[test]
fn a_matching_loop_ends_at_the_memory_limit() {
    let script = "(set-option :auto_config false) (set-option :smt.mbqi false)
        (set-option :smt.qi.eager_threshold 100000) (declare-sort U 0) (declare-const c U)
        (declare-fun g (U U) U) (declare-fun p (U) Bool) (assert (p c))
        (assert (forall ((x U) (y U)) (! (p (g x y)) :pattern ((p x) (p y)))))
        (check-sat) (get-info :reason-unknown)";
    assert_eq!(satchel(&["--memory", "150"], script).0, "unknown\n(:reason-unknown memout)\n");
}

#[test]
fn a_limit_on_work_stops_at_the_same_point_every_time() {
    let stop = || {
        let mut solver = Solver::new();
        solver.run(&hard_problem()).unwrap();
        solver.set_resource_limit(Some(100_000));
        assert_eq!(solver.check(), Answer::Unknown(Reason::Resources));
        solver.resources_used()
    };
    let used = stop();
    assert!((100_000..120_000).contains(&used), "{used}");
    assert_eq!(stop(), used);
}

#[test]
fn a_model_has_rational_values_where_small_ones_exist() {
    let reals = "(declare-const x Real) (declare-const y Real) (declare-const z Real)";
    let cases = [
        ("(= (+ (* x x) (* y y)) 1.0) (> x 0.1) (> y 0.1)", "sat"),
        ("(= (+ (* x x) (* y y)) 1.0) (> x 0.9) (> y 0.0)", "sat"),
        ("(= (+ (* x x) (* y y) (* z z)) 1.0) (> x 0.1) (> y 0.1) (> z 0.1)", "sat"),
        ("(= (* x x x) y) (< 2.0 y 3.0)", "sat"),
        ("(= (* x x) 2.0)", "unknown"),
    ];
    for (facts, verdict) in cases {
        let script = format!("{reals} (assert (and true {facts})) (check-sat)");
        assert_eq!(Solver::new().run(&script).unwrap().trim(), verdict, "{facts}");
    }
}

/// `body` with `v` for `first` after so many steps, each of which may use the one before twice.
fn doubled(first: &str, step: &str, times: usize, body: &str) -> String {
    let steps = format!("(let ((v {step})) ").repeat(times);
    format!("(let ((v {first})) {steps}{body}{}", ")".repeat(times + 1))
}

/// The sort `T{depth}` of tuples with 2^depth integers.
fn nested_pairs(depth: usize) -> String {
    let pair = |n| format!("(define-sort T{} () (Tuple T{n} T{n}))", n + 1);
    format!("(define-sort T0 () Int) {}", String::from_iter((0..depth).map(pair)))
}

const WORK: u64 = 100_000;
const SQUARE: &str =
    "(define-fun-rec sq ((n Int)) Int (ite (<= n 0) 3 (* (sq (- n 1)) (sq (- n 1)))))";

/// Each is small, and stands for more than any machine could write out.
#[test]
fn a_check_that_would_run_away_stops_at_its_limit_and_the_dialogue_goes_on() {
    let columns = String::from_iter((0..30).map(|n| format!("(declare-const c{n} Int)")));
    let [row, other] =
        [0, 15].map(|from| String::from_iter((0..30).map(|n| format!(" c{}", (n + from) % 30))));
    let scripts = [
        format!("{SQUARE} (assert (> (sq 40) 0))"),
        "(declare-datatype L ((nil) (cons (head Int) (tail L))))
         (define-fun-rec upto ((n Int)) L (ite (<= n 0) nil (cons n (upto (- n 1)))))
         (assert (= (head (upto 40000)) 40000))"
            .to_owned(),
        nested_pairs(40)
            + "(declare-const R (Relation T40 T40)) (declare-const t T40)
               (assert (set.member (tuple t t) (rel.transpose R)))",
        nested_pairs(40) + "(declare-const a T40) (declare-const b T40) (assert (distinct a b))",
        format!("(assert {})", doubled("3", "(* v v)", 20, "(> v (set.card S))")),
        format!("(assert {})", doubled("1.5", "(+ v (/ 1.0 v))", 40, "(> v (set.card S))")),
        format!(
            "(declare-const R (Relation Int Int)) (assert {})",
            doubled("R", "(rel.join v v)", 40, "(> (set.card v) 5)")
        ),
        format!(
            "(declare-const z (Seq Int)) (assert {})",
            doubled("z", "(seq.++ v (seq.rev v))", 40, "(= (seq.nth v x) (+ 1 (seq.sum v)))")
        ),
        format!(
            "{columns} (declare-fun f ({}) (Set Int)) (assert (distinct{row}))
             (assert (forall ((e Int)) (= (set.member e (f{row})) (not (set.member e (f{other}))))))",
            "Int ".repeat(30)
        ),
    ];
    let mut solver = Solver::new();
    solver.run("(declare-const x Int) (declare-const S (Set Int))").unwrap();
    solver.run("(assert (set.member x S)) (check-sat)").unwrap();
    solver.set_resource_limit(Some(WORK));
    for script in scripts {
        solver.run(&format!("(push) {script}")).unwrap();
        let before = solver.resources_used();
        solver.check();
        let used = solver.resources_used() - before;
        assert!(used < WORK + WORK / 10, "{used}: {script}");
        let after = "(pop) (check-sat-assuming ((set.is_empty S))) (check-sat)";
        assert_eq!(solver.run(after).unwrap(), "unsat\nsat\n", "{script}");
    }
}

#[test]
fn a_value_that_would_run_away_is_refused_and_the_model_stays() {
    let mut solver = Solver::new();
    let twice =
        "(define-fun-rec f ((n Int) (m Int)) Int (ite (<= n 0) (+ m 1) (f (- n 1) (f (- n 1) m))))";
    solver.run(&format!("{SQUARE} {twice} (declare-const x Int) (assert (= x 3))")).unwrap();
    assert_eq!(solver.check(), Answer::Sat);
    solver.set_resource_limit(Some(WORK));
    for text in [
        "(sq 40)".to_owned(),
        "(f 40 0)".to_owned(),
        doubled("(to_real x)", "(+ v (/ 1.0 v))", 40, "v"),
        doubled("(seq.unit x)", "(seq.++ v (seq.unit 7) (seq.unit 1) (seq.rev v))", 40, "v"),
    ] {
        let (term, before) = (solver.term(&text).unwrap(), solver.resources_used());
        assert_eq!(solver.value(term).unwrap_err().kind(), ErrorKind::Limit, "{text}");
        assert!(solver.resources_used() - before < WORK + WORK / 10, "{text}");
        assert_eq!(solver.run("(get-value (x))").unwrap(), "((x 3))\n");
    }
}

#[test]
fn a_number_is_refused_before_it_fills_the_memory() {
    for commands in [
        "(check-sat) (get-value ((sq 40)))",
        "(assert (> (sq 40) 0)) (set-option :rlimit 50000000) (check-sat) (get-info :reason-unknown)",
    ] {
        let output = satchel(&["--memory", "200"], &format!("{SQUARE} {commands}")).0;
        assert!(
            output.contains("a number is too large") || output.contains("resourceout"),
            "{output}"
        );
    }
}
