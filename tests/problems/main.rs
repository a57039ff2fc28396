//! Whole problems with known verdicts, run through the `satchel` command.

mod easy_smt_client;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const SATCHEL: &str = env!("CARGO_BIN_EXE_satchel");

struct Problem {
    path: PathBuf,
    /// Without its stated verdicts, so that they cannot leak into the answer.
    script: String,
    verdicts: Vec<String>,
}

fn folder(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// Each example states its verdicts in `:status` lines.
fn examples() -> Vec<Problem> {
    let paths = std::fs::read_dir(folder("examples")).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|own| own == "smt2"));
    let problem = |path: PathBuf| {
        let (mut script, mut verdicts) = (String::new(), Vec::new());
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            match line.strip_prefix("(set-info :status ") {
                Some(verdict) => verdicts.push(verdict.trim_end_matches(')').to_owned()),
                None => script += line,
            }
            script.push('\n');
        }
        Problem { path, script, verdicts }
    };
    paths.filter(|path| path.extension().is_some_and(|end| end == "smt2")).map(problem).collect()
}

/// A family lists its verdicts in `expected.tsv`.
fn family(name: &str) -> Vec<Problem> {
    let folder = folder("tests/problems").join(name);
    let problem = |row: &str| {
        let (file, verdicts) = row.split_once('\t').unwrap();
        let script = std::fs::read_to_string(folder.join(file)).unwrap();
        let verdicts = verdicts.split(' ').map(str::to_owned).collect();
        Problem { path: folder.join(file), script, verdicts }
    };
    std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().map(problem).collect()
}

/// What went wrong, if anything did.
fn fault(problem: &Problem, flags: &[&str]) -> Option<String> {
    let mut command = Command::new(SATCHEL);
    command.args(["--timeout", "60"]).args(flags).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(problem.script.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let verdicts: Vec<_> =
        printed.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line)).collect();
    let is_right = output.status.success() && !verdicts.is_empty() && verdicts == problem.verdicts;
    (!is_right || printed.contains("(error"))
        .then(|| format!("{}: expected {:?}\n{printed}", problem.path.display(), problem.verdicts))
}

fn solve_all(problems: &[Problem], flags: &[&str]) {
    assert!(!problems.is_empty());
    let faults: Vec<String> = problems.iter().filter_map(|problem| fault(problem, flags)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn examples_get_the_verdicts_they_state() {
    solve_all(&examples(), &[]);
}

#[test]
fn features_get_their_verdicts() {
    solve_all(&family("features"), &[]);
}

#[test]
fn programs_without_invariants_get_their_verdicts() {
    solve_all(&family("horn"), &[]);
}

#[test]
fn invariants_with_totals_and_universals_are_certified() {
    let mut safe = family("horn");
    safe.retain(|own| {
        ["drain-accounts.smt2", "stack-total.smt2", "remove-value.smt2"]
            .iter()
            .any(|name| own.path.ends_with(name))
    });
    solve_all(&safe, &["--certify"]);
}

#[test]
fn requests_get_their_verdicts() {
    solve_all(&family("requests"), &[]);
}

#[test]
#[ignore = "takes seconds for each problem in a debug build"]
fn slow_requests_get_their_verdicts() {
    solve_all(&family("slow-requests"), &[]);
}

#[test]
fn past_faults_get_their_verdicts_on_every_seed() {
    for seed in 0..4 {
        solve_all(&family("faults"), &["--seed", &seed.to_string()]);
    }
}

#[test]
fn mixed_queries_get_their_verdicts() {
    solve_all(&family("mixed"), &[]);
}

#[test]
fn puzzles_get_their_verdicts_with_proofs() {
    solve_all(&family("sizes"), &["--certify"]);
}

#[test]
fn sequences_get_their_verdicts() {
    solve_all(&family("sequences"), &[]);
}

#[test]
fn recursions_get_their_verdicts() {
    solve_all(&family("recursion"), &[]);
}

#[test]
fn features_are_certified() {
    solve_all(&family("features"), &["--certify"]);
}

#[test]
fn proofs_cover_cells_that_move_and_induction() {
    let wanted = [
        "append-sorted",
        "insert-bag",
        "index-of-first",
        "key-without-its-prefix",
        "maximum-bounds",
        "list-length-natural",
    ];
    let mut problems = Vec::from_iter(["sequences", "recursion"].into_iter().flat_map(family));
    problems.retain(|own| wanted.iter().any(|name| own.path.file_stem().unwrap() == *name));
    assert_eq!(problems.len(), wanted.len());
    solve_all(&problems, &["--certify"]);
}

#[test]
fn scaling_problems_get_their_verdicts() {
    solve_all(&family("scaling"), &[]);
}

#[test]
#[ignore = "needs z3 on PATH"]
fn installed_z3_on_a_pipe_solves_the_examples() {
    solve_all(&examples(), &["--engine", "z3 -in"]);
}

#[test]
#[ignore = "needs yices-smt2 on PATH"]
fn installed_yices_on_a_pipe_solves_the_scaling_problems() {
    solve_all(&family("scaling"), &["--engine", "yices-smt2 --incremental"]);
}
