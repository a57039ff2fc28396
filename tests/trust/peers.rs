//! The oracles that ask another solver. Each has nothing to say unless that solver is on `PATH`.

use std::io::Write;
use std::process::{Command, Stdio};

use satchel_smt::{Answer, Reduction, Solver};

use crate::oracles::{Finding, Trial, fault, guarded, run, solve};

/// The oracles of this file.
pub const NAMES: [&str; 4] = ["piped", "cvc5", "z3", "reduced"];

const Z3: [&str; 4] = ["z3", "-in", "-t:300", "-T:2"];
const CVC5: [&str; 2] = ["cvc5", "/dev/stdin"];
const CVC5_OPTIONS: &str = "(set-option :sets-exp true) (set-option :arrays-exp true) \
    (set-option :strings-exp true) (set-option :tlimit-per 300)";

fn is_installed(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

/// The verdict of a solver that read all of the script and decided it.
fn ask(command: &[&str], script: &str) -> Option<Answer> {
    let mut child = Command::new(command[0])
        .args(&command[1..])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    // A solver that stops reading has said why.
    _ = child.stdin.take()?.write_all(script.as_bytes());
    match child.wait_with_output().ok()?.stdout.trim_ascii() {
        b"sat" => Some(Answer::Sat),
        b"unsat" => Some(Answer::Unsat),
        _ => None,
    }
}

/// Asks for a model of an unsatisfiable problem that has none of the `foreign` operators. Of a
/// satisfiable one, the printed model says more than another solver could, except on
/// sequences, whose meaning out of range is taken from it.
fn second_opinion(trial: &mut Trial, command: &[&str], foreign: &str, script: &str) -> Finding {
    let text = trial.problem.text();
    if foreign.split_whitespace().any(|op| text.contains(op))
        || trial.answer()? != Answer::Unsat && !text.contains("seq.")
    {
        return Ok(false);
    }
    match ask(command, &format!("{script}(check-sat)\n")) {
        Some(answer) => trial.compare(&answer, &format!("for {}", command[0]), ""),
        None => Ok(false),
    }
}

/// Z3 on a pipe, as the engine, gives the verdict of the linked one.
pub fn piped(trial: &mut Trial) -> Finding {
    if !is_installed("z3") {
        return Ok(false);
    }
    let mut solver = Solver::new();
    solver.set_timeout(Some(trial.timeout));
    solver.set_engine(&["z3", "-in"]);
    let answer = solve(&mut solver, &trial.problem.text())?;
    trial.compare(&answer, "with a piped engine", "")
}

/// cvc5 agrees, on the problems that it reads and decides.
pub fn cvc5(trial: &mut Trial) -> Finding {
    let text = trial.problem.text();
    let logic = if text.contains("lambda") { "HO_ALL" } else { "ALL" };
    let foreign = "array. vec. tree. int.star set.range .min .max bag.inf bag.sup .sum .bagof seq.filter .fold define-fun-rec comprehension";
    second_opinion(trial, &CVC5, foreign, &format!("{CVC5_OPTIONS}\n(set-logic {logic})\n{text}"))
}

/// Z3 agrees, on arrays, records and quantifiers.
pub fn z3(trial: &mut Trial) -> Finding {
    let pairs = "(declare-datatypes ((Tuple 2)) ((par (A B) ((tuple (first A) (second B))))))\n";
    let text = trial.problem.text();
    let text = text.replace("(_ tuple.select 0)", "first").replace("(_ tuple.select 1)", "second");
    let foreign = "array. vec. tree. int.star set. bag Set Bag Tree seq. eqrange";
    second_opinion(trial, &Z3, foreign, &format!("{pairs}{text}"))
}

/// Z3 gives a reduced script the verdict of the problem.
pub fn reduced(trial: &mut Trial) -> Finding {
    if !is_installed("z3") {
        return Ok(false);
    }
    let reduction = trial.rng.choice([Reduction::QfLia, Reduction::QfUfLia]).unwrap();
    let solver = &mut trial.solvers.second;
    solver.reset();
    run(solver, &trial.problem.text())?;
    let Ok(script) = guarded(solver, |solver| solver.reduce(reduction))? else { return Ok(false) };
    let Some(answer) = ask(&Z3, &script) else { return Ok(false) };
    let problem = trial.problem;
    let is_model =
        |world| problem.assertions.iter().all(|a| crate::naive::World::satisfies(world, a));
    if answer == Answer::Unsat && problem.world.as_ref().is_some_and(is_model) {
        return fault("wrong: a problem with a model reduces to unsat", format!("{reduction:?}"));
    }
    trial.compare(&answer, "when reduced", &format!("{reduction:?}"))
}
