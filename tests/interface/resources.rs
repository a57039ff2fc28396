//! Limits on time, memory and work, where the engine does not stop by itself.

use satchel_smt::{Answer, Reason, Solver};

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
