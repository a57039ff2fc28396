//! The linked Z3 stops when it is told to, fails without harm, and works afterwards.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::{Bench, Budget, Engine, Mode, Verdict};
use crate::budget::Reason;
use crate::term::{Op, SortId, TermId};

/// Inside a scope, forty pigeons in fewer holes, which Z3 never finishes.
fn stuck(bench: &mut Bench) -> Box<dyn Engine> {
    let names: Vec<_> = (0..40).map(|n| format!("x{n}")).collect();
    let all = names.join(" ");
    let bounds: String = names.iter().map(|x| format!("(assert (< 0 {x} 40))")).collect();
    let start = format!("(declare-consts k {all} Int) (assert (= k 7)) (push)");
    bench.play(Mode::Ground, &format!("{start} {bounds} (assert (distinct {all}))"))
}

const AFTERWARDS: &str =
    r#"(pop) (check sat) (values ((+ k 1) "8")) (assert (= k 8)) (check unsat)"#;

fn soon() -> Budget {
    Budget { deadline: Some(Instant::now() + Duration::from_millis(50)), ..Budget::default() }
}

#[test]
fn a_timeout_leaves_every_engine_usable() {
    let mut bench = Bench::new(&[]);
    let mut other = bench.play(Mode::Ground, "(declare-consts y Int) (assert (= y 1)) (check sat)");
    let mut engine = stuck(&mut bench);
    assert_eq!(engine.check(&bench.terms, &[], None, &soon()), Err(Reason::Timeout));
    bench.go_on(&mut *other, r#"(values ((+ y 1) "2")) (assert (= y 2)) (check unsat)"#);
    bench.go_on(&mut *engine, AFTERWARDS);
}

#[test]
fn another_thread_cancels() {
    let (mut bench, budget) = (Bench::new(&[]), Budget::default());
    bench.engines.warm_up();
    let mut engine = stuck(&mut bench);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(50));
            budget.cancelled.store(true, Ordering::Relaxed);
        });
        assert_eq!(engine.check(&bench.terms, &[], None, &budget), Err(Reason::Cancelled));
    });
    bench.go_on(&mut *engine, AFTERWARDS);
}

#[test]
fn effort_runs_out_for_one_check_only() {
    let mut bench = Bench::new(&[]);
    let mut engine = stuck(&mut bench);
    for effort in [1, 100, 20_000] {
        let verdict = engine.check(&bench.terms, &[], Some(effort), &Budget::default());
        assert!(matches!(verdict, Ok(Verdict::Unknown(_))), "{verdict:?}");
    }
    assert_eq!(engine.check(&bench.terms, &[], None, &soon()), Err(Reason::Timeout));
    bench.go_on(&mut *engine, AFTERWARDS);
}

#[test]
fn no_assertion_is_lost_when_effort_runs_out_early() {
    let mut bench = Bench::new(&[]);
    bench.play(Mode::Ground, "(declare-consts x y Int)");
    for effort in 1..80 {
        let transcript = "(assert (< x (+ y 1) 5)) (push) (assert (or (> x 9) (> y 9)))";
        let mut engine = bench.play(Mode::Ground, transcript);
        let verdict = engine.check(&bench.terms, &[], Some(effort), &Budget::default());
        assert!(matches!(verdict, Ok(Verdict::Unknown(_) | Verdict::Unsat)), "{verdict:?}");
        bench.go_on(&mut *engine, "(check unsat) (pop) (check sat) (assert (> x 5)) (check unsat)");
    }
}

#[test]
fn memory_is_limited() {
    let mut bench = Bench::new(&[]);
    let mut engine = stuck(&mut bench);
    let budget = Budget { memory_bytes: Some(1 << 20), ..Budget::default() };
    assert_eq!(engine.check(&bench.terms, &[], None, &budget), Err(Reason::Memory));
    assert_eq!(Budget { memory_bytes: Some(1 << 40), ..Budget::default() }.poll(), Ok(()));
    bench.go_on(&mut *engine, AFTERWARDS);
}

#[test]
fn misuse_is_an_error() {
    let mut bench = Bench::new(&[]);
    let mut engine = bench.play(Mode::Ground, "(declare-consts x Int) (assert (= x 1))");
    let ill_sorted = bench.terms.make(Op::And, &[TermId::ONE, TermId::TRUE], SortId::BOOL);
    let foreign = bench.terms.make(Op::IsEmpty, &[TermId::ONE], SortId::BOOL);
    let failures = [
        engine.assert(&bench.terms, ill_sorted),
        engine.assert(&bench.terms, foreign),
        engine.pop(),
        engine.core(&bench.terms).map(drop),
        engine.values(&bench.terms, &[TermId::ONE]).map(drop),
    ];
    assert!(failures.iter().all(|each| matches!(each, Err(Reason::Engine(_)))), "{failures:?}");
    bench.go_on(&mut *engine, r#"(check sat) (values (x "1"))"#);
}

#[test]
fn terms_nest_deeply() {
    let mut bench = Bench::new(&[]);
    let (open, close) = ("(f ".repeat(100_000), ")".repeat(100_000));
    bench.play(
        Mode::Ground,
        &format!(
            r#"(declare-sort U 0) (declare-consts a U) (declare-fun f (U) U) (assert (= (f a) a))
            (check sat) (values ({open}a{close} "0")) (assert (distinct a {open}a{close})) (check unsat)"#
        ),
    );
}

#[test]
fn a_check_leaves_while_z3_takes_in_a_large_formula() {
    let mut bench = Bench::new(&[]);
    let names: Vec<_> = (0..120).map(|n| format!("x{n}")).collect();
    let pairs = names.iter().enumerate().flat_map(|(n, x)| names[..n].iter().map(move |y| (x, y)));
    let clashes: String = pairs.map(|(x, y)| format!(" (ite (= {x} {y}) 1 0)")).collect();
    let all = names.join(" ");
    let bounds: String = names.iter().map(|x| format!("(assert (< 0 {x} 120))")).collect();
    let mut engine = bench.play(
        Mode::Ground,
        &format!(
            "(declare-consts k {all} Int) (assert (= k 7)) (push) {bounds} (assert (= 0 (+{clashes})))"
        ),
    );
    assert_eq!(engine.check(&bench.terms, &[], None, &soon()), Err(Reason::Timeout));
    bench.play(Mode::Ground, r#"(assert (= k 1)) (check sat) (values (k "1"))"#);
    bench.go_on(&mut *engine, AFTERWARDS);
}
