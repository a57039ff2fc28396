//! The `satchel` command: flags, files, pipes and signals.

use std::io::{BufRead, BufReader, Write};

use crate::{command, file, hard_problem, satchel};

const SAT: &str = "(declare-const x Int) (assert (= (* 2 x) 6)) (check-sat)";
const FAULTY: &str = "(check-sat) (assert oops) (check-sat)";
const FAULT: &str = "(error \"line 1 column 21: unknown symbol `oops`\")\n";

fn printed(output: &str, code: i32) -> (String, String, i32) {
    (output.to_owned(), String::new(), code)
}

#[test]
fn a_file_stops_at_an_error_and_a_pipe_goes_on() {
    let path = file("stops.smt2", FAULTY);
    assert_eq!(satchel(&[&path], ""), printed(&format!("sat\n{FAULT}"), 1));
    assert_eq!(satchel(&[], FAULTY), printed(&format!("sat\n{FAULT}sat\n"), 1));
    let redirected = command(&[]).stdin(std::fs::File::open(path).unwrap()).output().unwrap();
    assert_eq!(redirected.stdout, format!("sat\n{FAULT}").as_bytes());
    let (missing, _, code) = satchel(&["no-such-file.smt2"], "");
    assert!(missing.starts_with("(error \"cannot read no-such-file.smt2: ") && code == 1);
}

#[test]
fn a_response_comes_at_the_closing_parenthesis() {
    let mut child = command(&["-in"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (text, response) in
        [("(set-option :print-success true)", "success"), ("(check-sat)", "sat")]
    {
        input.write_all(text.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), response);
    }
    input.write_all(b"(exit)").unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_flags_of_z3_and_cvc5_are_accepted() {
    for flags in [
        "-smt2 -in -v:0 -T:600 -t:600000 smt.random_seed=1 model.compact=false",
        "--incremental --lang smt2 --quiet --produce-models --tlimit=600000 --tlimit-per 600000",
        "--lang=smt2.6 -i -q --seed 3 --timeout 0 -",
    ] {
        assert_eq!(satchel(&flags.split(' ').collect::<Vec<_>>(), SAT), printed("sat\n", 0));
    }
    let (output, statistics, _) = satchel(&["-st"], SAT);
    assert!(output == "sat\n" && statistics.starts_with("(:total-time "), "{statistics}");
    for flags in [["--timeout", "soon"], ["--reduce", "qf_bv"], ["--jobs", "0"], ["--modle", "-"]] {
        let (output, complaint, code) = satchel(&flags, SAT);
        assert!(output.is_empty() && complaint.contains(flags[0]) && code == 2, "{complaint}");
    }
}

#[test]
fn limits_give_unknown() {
    let script = hard_problem() + "(check-sat) (get-info :reason-unknown)";
    for (flag, reason) in [
        ("--timeout=0.05", "timeout"),
        ("-t:50", "timeout"),
        ("--tlimit-per=50", "timeout"),
        ("-T:1", "timeout"),
        ("--memory=1", "memout"),
    ] {
        assert_eq!(satchel(&[flag], &script).0, format!("unknown\n(:reason-unknown {reason})\n"));
    }
}

#[test]
fn help_and_completions() {
    assert!(satchel(&["--help"], "").0.contains("Examples:"));
    assert_eq!(satchel(&["-version"], "").0, format!("satchel {}\n", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish"] {
        assert!(satchel(&["--completions", shell], "").0.contains("reduce"));
    }
}

#[test]
fn models_for_people() {
    let script = "(declare-const x Int) (declare-const b (Bag Int))
        (assert (and (= x 5) (= b (bag.union_disjoint (bag 2 3) (bag x))))) (check-sat)";
    assert_eq!(satchel(&["--model"], script), printed("sat\nx = 5\nb = {2×3, 5}\n", 0));
}

#[test]
fn several_files_get_a_line_each_in_order() {
    let unsat = "(set-info :status sat) (assert false) (check-sat)";
    let paths =
        [("a", SAT), ("b", FAULTY), ("c", unsat)].map(|(n, s)| file(&format!("{n}.smt2"), s));
    let [a, b, c] = &paths;
    let (output, warnings, code) = satchel(&["--jobs", "2", a, b, c], "");
    let lines: Vec<&str> = output.lines().map(|line| line.rsplit_once(" [").unwrap().0).collect();
    let expected = [
        format!("{a}: sat"),
        format!("{b}: sat error (line 1 column 21: unknown symbol `oops`)"),
        format!("{c}: unsat"),
        "3 files: 2 sat, 1 unsat, 0 unknown, 1 with an error".to_owned(),
    ];
    assert_eq!(lines, expected);
    assert_eq!(warnings, format!("{c}: warning: the answer is unsat, but :status says sat\n"));
    assert_eq!(code, 1);

    let output = satchel(&["--json", "--model", a, b], "").0;
    let rows: Vec<serde_json::Value> = output.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(rows[0]["checks"], serde_json::json!([{ "answer": "sat", "model": ["x = 3"] }]));
    assert_eq!((&rows[1]["file"], &rows[1]["error"]["column"]), (&b.as_str().into(), &21.into()));
}

#[test]
fn a_reduced_script_has_the_same_answers() {
    let script = "(declare-const A (Bag Int)) (declare-const B (Bag Int)) (declare-const abs Int)
        (declare-const unused Int) (assert (and (bag.subbag A B) (bag.member abs A)))
        (check-sat) (get-model) (assert (not (bag.member abs B))) (check-sat)";
    for (flag, logic) in [("qf_lia", "(set-logic QF_LIA)"), ("qf_uflia", "(set-logic QF_UFLIA)")] {
        let (reduced, _, code) = satchel(&["--reduce", flag], script);
        assert!(reduced.starts_with(logic) && code == 0, "{reduced}");
        assert!(["Bag", "unused", "fun abs "].iter().all(|word| !reduced.contains(word)));
        assert_eq!(satchel(&[], &reduced), printed("sat\nunsat\n", 0));
    }
    let script = "(declare-const t (Tree Int)) (assert (= (tree.size t) 3)) (check-sat)";
    let (refusal, _, code) = satchel(&["--reduce", "qf_lia"], script);
    assert!(refusal.contains("`tree.size` has no reduction to QF_LIA") && code == 1, "{refusal}");
}

#[test]
fn a_missing_engine_is_named() {
    let (output, warning, _) =
        satchel(&["--engine", "./no-such-solver --flag"], &(hard_problem() + "(check-sat)"));
    assert!(output == "unknown\n" && warning.contains("no-such-solver"), "{output}{warning}");
}

#[test]
fn a_closed_output_ends_the_command_quietly() {
    let mut child = command(&[]).spawn().unwrap();
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    // Another test's child may hold the pipe for a moment, between its fork and its exec.
    while input.write_all(b"(echo \"anyone?\")").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(unix)]
#[test]
fn ctrl_c_interrupts_a_check_and_the_dialogue_goes_on() {
    let mut child = command(&[]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let rest = "(echo \"now\") (check-sat) (get-info :reason-unknown) (pop) (check-sat)";
    write!(input, "(push) {} {rest}", hard_problem()).unwrap();
    drop(input);
    assert_eq!(lines.next().unwrap(), "\"now\"");
    std::thread::sleep(std::time::Duration::from_secs(1));
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    assert_eq!(lines.collect::<Vec<_>>(), ["unknown", "(:reason-unknown interrupted)", "sat"]);
    assert!(child.wait().unwrap().success());
}
