//! Solvers on a pipe that misbehave, played by shell scripts.

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use super::{Bench, Budget, Mode, Verdict};
use crate::budget::Reason;
use crate::term::TermId;

/// Agrees to every command, but for the `case` arms given.
fn mock(arms: &str) -> Bench {
    let script =
        format!(r#"while read -r line; do case "$line" in {arms};; *) echo success;; esac; done"#);
    Bench::new(&["sh", "-c", &script])
}

fn first_failure(mut bench: Bench) -> Reason {
    let mut attempt = || {
        let mut engine = bench.engines.open(Mode::Ground)?;
        engine.assert(&bench.terms, TermId::TRUE)?;
        engine.check(&bench.terms, &[], None, &Budget::default())?;
        engine.values(&bench.terms, &[TermId::ONE])
    };
    attempt().unwrap_err()
}

/// A file for a mock to write process ids into.
fn notebook(name: &str) -> PathBuf {
    std::env::temp_dir().join(format!("satchel-{name}-{}", std::process::id()))
}

fn read_and_remove(notebook: &PathBuf) -> Vec<String> {
    let text = std::fs::read_to_string(notebook).unwrap();
    std::fs::remove_file(notebook).unwrap();
    text.split_whitespace().map(str::to_owned).collect()
}

fn ends(process: &str) -> bool {
    (0..500).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        let state =
            Command::new("ps").args(["-o", "stat=", "-p", process]).output().unwrap().stdout;
        state.trim_ascii().first().is_none_or(|&letter| letter == b'Z')
    })
}

#[test]
fn each_misbehaviour_has_a_clear_reason() {
    let sat_then = |reply: &str| mock(&format!("*check-sat*) echo sat;; *get-value*) {reply}"));
    let cases = [
        (Bench::new(&["satchel-no-such-solver"]), "cannot start `satchel-no-such-solver`"),
        (Bench::new(&["true"]), "`true` ended without an answer"),
        (Bench::new(&["cat"]), "printed `(set-option :print-success true)` where success"),
        (mock("*check-sat*) exit 3"), "`sh` ended without an answer"),
        (mock("*check-sat*) printf '(unsa'; exit"), "`sh` ended without an answer"),
        (mock("*check-sat*) echo maybe"), "printed `maybe` where a verdict was expected"),
        (mock("*check-sat*) echo ')'"), "printed `)` where a verdict was expected"),
        (mock(r"*check-sat*) printf '\377\033\n'"), "where a verdict was expected"),
        (mock(r#"*assert*) echo '(error "no (")'"#), r#"reported (error "no (")"#),
        (mock("*push*) echo unsupported;; *check-sat*) echo unsat"), "`unsupported` where success"),
        (sat_then("echo '()'"), "where a value for each term was expected"),
        (sat_then("echo '((1 true))'"), "printed `true`, which is no value"),
        (sat_then("echo '((1 (/ 1 0)))'"), "which is no value"),
        (sat_then("echo '((1 (let ((a a)) a)))'"), "which is no value"),
    ];
    for (bench, expected) in cases {
        let reason = first_failure(bench).to_string();
        assert!(reason.starts_with("engine: ") && reason.contains(expected), "{reason}");
    }
}

#[test]
fn a_solver_that_hangs_is_ended_with_its_children() {
    let notebook = notebook("hang");
    let hang = format!("sleep 60 & echo $$ $! >>'{}'; wait", notebook.display());
    let mut bench = mock(&format!("*check-sat-assuming*) {hang};; *check-sat*) echo sat"));
    let mut engine = bench.play(Mode::Ground, "(check sat)");
    let deadline = Some(Instant::now() + Duration::from_millis(500));
    let budget = Budget { deadline, ..Budget::default() };
    assert_eq!(engine.check(&bench.terms, &[TermId::FALSE], None, &budget), Err(Reason::Timeout));
    let processes = read_and_remove(&notebook);
    assert!(processes.len() == 2 && processes.iter().all(|process| ends(process)), "{processes:?}");
    bench.go_on(&mut *engine, "(check sat)");
}

#[test]
fn effort_bounds_a_solver_that_stops_reading() {
    let mut bench = mock("*push*) sleep 60");
    let mut engine = bench.play(Mode::Ground, &"(assert true)".repeat(20_000));
    let verdict = engine.check(&bench.terms, &[], Some(1), &Budget::default());
    assert!(matches!(verdict, Ok(Verdict::Unknown(_))), "{verdict:?}");
}

#[test]
fn z3_is_limited_by_its_own_count_and_not_by_the_clock() {
    let mut bench = mock(
        r#"*:name*) echo '(:name "Z3")';; *limit\ 7*) said=unsat; echo success;;
           *:rlimit*) echo '(:rlimit 0)';; *limit\ 0*) said=sat; echo success;; *check-sat*) sleep 0.5; echo $said"#,
    );
    let mut engine = bench.play(Mode::Ground, "(assert true)");
    for (effort, verdict) in [(Some(7), Verdict::Unsat), (None, Verdict::Sat)] {
        assert_eq!(engine.check(&bench.terms, &[], effort, &Budget::default()), Ok(verdict));
    }
}

#[test]
fn a_limit_on_work_bounds_a_solver_on_a_pipe() {
    let mut bench = mock("*check-sat*) sleep 60");
    let mut engine = bench.play(Mode::Ground, "(assert true)");
    let verdict = engine.check(&bench.terms, &[], None, &Budget::default().allowing(1000));
    assert_eq!(verdict, Err(Reason::Resources));
}

#[test]
fn one_process_serves_engine_after_engine() {
    let notebook = notebook("pool");
    let mut bench = mock(&format!("*check-sat*) echo $$ >>'{}'; echo sat", notebook.display()));
    for _ in 0..3 {
        bench.play(Mode::Ground, "(push) (check sat)");
    }
    drop(bench);
    let processes = read_and_remove(&notebook);
    assert_eq!(processes, [processes[0].as_str(); 3]);
    assert!(ends(&processes[0]));
}

#[test]
fn a_core_falls_back_to_all_assumptions() {
    for refusal in [
        "*produce-unsat*) echo unsupported",
        "*get-unsat*) echo unsupported",
        "*get-unsat*) echo '(stranger)'",
    ] {
        mock(&format!("{refusal};; *check-sat*) echo unsat")).play(
            Mode::Ground,
            "(declare-consts p q Bool) (check unsat p (not q)) (core p (not q))",
        );
    }
}
