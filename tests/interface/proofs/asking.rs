//! `get-proof`, the three flags and the Rust API.

use satchel_smt::{Answer, ErrorKind, Reason};

use super::{solver_with, stored};
use crate::{dialogue, file, satchel};

const SETS: &str = "(declare-const a (Set Int)) (declare-const b (Set Int))
    (define-fun larger () Bool (> (set.card a) (set.card b)))
    (assert (set.subset a b))";
const CHECKS: &str = "(check-sat) (push 1) (assert larger) (check-sat) (pop 1) (check-sat)
    (check-sat-assuming (larger))";
/// No law says what a language of trees is.
const BEYOND_PROOFS: &str = "(declare-const s (Seq Int))
    (assert (distinct (seq.foldl (lambda ((sum Int) (x Int)) (+ sum x)) 0 s) (seq.sum s)))";

/// The output and the exit code of `--check-proof`.
fn checked(name: &str, proof: &str, script: &str) -> (String, i32) {
    let (proof, script) =
        (file(&format!("{name}.proof"), proof), file(&format!("{name}.smt2"), script));
    let (out, _, code) = satchel(&["--check-proof", &proof, &script], "");
    (out, code)
}

/// The output of `--proof`, and the proofs.
fn written(name: &str, script: &str) -> (String, String) {
    let path = file(&format!("{name}.proof"), "stale");
    let (out, err, code) = satchel(&["--proof", &path, "-"], script);
    assert_eq!(code, 0, "{out}{err}");
    (out, std::fs::read_to_string(path).unwrap())
}

#[test]
fn each_unsat_of_a_dialogue_gets_a_proof_for_its_check() {
    let script = format!("{SETS}{CHECKS}");
    let (out, proofs) = written("dialogue", &script);
    assert_eq!(out, "sat\nunsat\nsat\nunsat\n");
    let headers = Vec::from_iter(proofs.lines().filter(|line| line.starts_with("(proof")));
    assert_eq!(headers, ["(proof :version 1 :check 2", "(proof :version 1 :check 4"]);
    assert_eq!(checked("dialogue", &proofs, &script), ("unsat\nunsat\n".to_owned(), 0));
    assert_eq!(satchel(&["--certify", "-"], &script), (out, String::new(), 0));

    // The third check comes after the `pop`, and has no assumption.
    for number in [":check 2", ":check 4"] {
        let (out, code) = checked("dialogue", &proofs.replace(number, ":check 3"), &script);
        assert!(out.contains("in the proof, line") && code == 1, "{out}");
    }
    let (out, code) = checked("dialogue", &proofs.replace(":check 4", ":check 5"), &script);
    assert!(out.contains("the script has no check number 5") && code == 1, "{out}");
}

#[test]
fn checking_passes_over_what_asks_about_an_answer() {
    let script = format!(
        "{SETS}(check-sat) (get-model) (get-value (a)) (assert larger) (check-sat)
         (get-unsat-assumptions) (get-proof) (reset) (assert false) (check-sat) (exit)"
    );
    let (_, proofs) = written("questions", &script);
    assert_eq!(checked("questions", &proofs, &script), ("unsat\nunsat\n".to_owned(), 0));
}

#[test]
fn get_proof_needs_an_unsat_that_still_stands() {
    let script = format!("{SETS}(check-sat-assuming (larger))");
    let out = dialogue(format!("{script}(get-unsat-assumptions)(get-proof)"));
    let proof = out.strip_prefix("unsat\n(larger)\n").unwrap();
    assert_eq!(checked("asked", proof, &script), ("unsat\n".to_owned(), 0));
    for before in ["", "(check-sat)", "(push 1) (assert larger) (check-sat) (pop 1)"] {
        let out = dialogue(format!("{SETS}{before}(get-proof)"));
        let last = out.lines().last().unwrap();
        assert!(last.starts_with("(error") && last.contains("proof"), "{out}");
    }
}

#[test]
fn a_hole_is_named_and_is_no_success() {
    let script = format!("{BEYOND_PROOFS}(check-sat)");
    let (out, proof) = written("hole", &script);
    assert_eq!(out, "unsat\n");
    let cause = proof.split_once(" hole ").unwrap().1.split(' ').next().unwrap();
    let message = format!("the proof has a hole: {cause}");
    let (out, code) = checked("hole", &proof, &script);
    assert!(out.starts_with("(error") && out.contains(&message) && code == 1, "{out}");
    let (out, _, code) = satchel(&["--certify", "-"], &(script + "(get-info :reason-unknown)"));
    assert!(out.starts_with("unknown\n") && out.contains(&message) && code == 0, "{out}");

    let mut solver = solver_with(BEYOND_PROOFS);
    solver.set_certify(true);
    assert_eq!(solver.check(), Answer::Unknown(Reason::Incomplete(message)));
    assert_eq!(solver.proof().unwrap_err().kind(), ErrorKind::State);
    solver.set_certify(false);
    assert_eq!(solver.check(), Answer::Unsat);
}

#[test]
fn a_hole_counts_wherever_it_is() {
    let proof = "(proof :version 1 :check 1 (a hole unused true)
        (r refute () () (b hole inner false)) (end claim false :from (r)))";
    assert_eq!(solver_with("").check_proof(proof, &[]).unwrap(), ["unused", "inner"]);
}

#[test]
fn the_api_makes_and_checks_proofs_under_assumptions() {
    for certifies in [false, true] {
        let mut solver = solver_with(SETS);
        solver.set_certify(certifies);
        assert_eq!(solver.check(), Answer::Sat);
        assert_eq!(solver.proof().unwrap_err().kind(), ErrorKind::State);
        let larger = [solver.term("larger").unwrap()];
        assert_eq!(solver.check_assuming(&larger).unwrap(), Answer::Unsat);
        let proof = solver.proof().unwrap();
        assert!(solver.check_proof(&proof, &larger).unwrap().is_empty());
        assert_eq!(solver.check_proof(&proof, &[]).unwrap_err().kind(), ErrorKind::Proof);
        assert_eq!(
            solver.check_proof(&proof.repeat(2), &larger).unwrap_err().kind(),
            ErrorKind::Syntax
        );

        solver.run("(push 1) (assert larger)").unwrap();
        assert!(solver.check_proof(&proof, &[]).unwrap().is_empty());
        solver.run("(pop 1)").unwrap();
        assert_eq!(solver.check_proof(&proof, &[]).unwrap_err().kind(), ErrorKind::Proof);
        assert_eq!(solver.check(), Answer::Sat);
    }
}

#[test]
fn a_file_of_proofs_holds_nothing_else() {
    let proof = "(proof :version 1 :check 1 (end given 1))";
    assert_eq!(checked("only", proof, "(assert false) (check-sat)"), ("unsat\n".to_owned(), 0));
    for (text, script, message) in [
        (format!("(assert false) {proof}"), "(check-sat)", "expected `(proof"),
        (proof.to_owned(), "(check-sat) (assert false)", "the number of an assertion"),
        (proof.to_owned(), "(assert false) (exit) (check-sat)", "no check number 1"),
        (proof.replace("version 1", "version 7"), "(check-sat)", "proofs of version 7"),
        ("; nothing".to_owned(), "(assert false) (check-sat)", "there is no proof"),
    ] {
        let (out, code) = checked("only", &text, script);
        assert!(out.starts_with("(error") && out.contains(message) && code == 1, "{text}: {out}");
    }
}

#[test]
fn the_flags_refuse_files_that_they_cannot_use() {
    let script = file("kept.smt2", "(assert false) (check-sat)");
    let nowhere = format!("{script}/proof");
    for (arguments, message, expected) in [
        (&["--proof", &script, &script][..], "would be overwritten", 1),
        (&["--proof", &nowhere, &script], "cannot write", 1),
        (&["--check-proof", &nowhere, &script], "cannot read", 1),
        (&["--proof", &nowhere, &script, &script], "--proof takes one file", 2),
        (&["--proof", &nowhere, "--check-proof", &nowhere, &script], "cannot be used with", 2),
    ] {
        let (out, err, code) = satchel(arguments, "");
        assert!(format!("{out}{err}").contains(message) && code == expected, "{out}{err}{code}");
    }
    assert_eq!(std::fs::read_to_string(script).unwrap(), "(assert false) (check-sat)");
}

#[test]
fn no_claim_passes_without_the_engine_that_was_named() {
    let case = &stored()[0];
    let mut solver = solver_with(case.script);
    solver.set_engine(&[format!("{}/no-such-engine", env!("CARGO_TARGET_TMPDIR"))]);
    let error = solver.check_proof(case.proof, &[]).unwrap_err();
    assert!(error.message().contains("no-such-engine"), "{error}");
}

#[test]
#[ignore = "needs yices-smt2 on PATH"]
fn installed_yices_checks_the_ground_steps() {
    let needs_datatypes = |script: &str| {
        ["declare-datatype", "Tuple", "Relation"].iter().any(|word| script.contains(word))
    };
    // Yices has none.
    for case in stored().iter().filter(|case| !needs_datatypes(case.script)) {
        let path = file("yices.proof", case.proof);
        let arguments = ["--engine", "yices-smt2 --incremental", "--check-proof", &path, "-"];
        let run = |script: &str| satchel(&arguments, &format!("{script}(check-sat)"));
        assert_eq!(run(case.script), ("unsat\n".to_owned(), String::new(), 0), "{}", case.title);
        for twin in case.twins() {
            let (out, _, code) = run(&twin);
            assert!(out.contains("in the proof, line") && code == 1, "{twin}: {out}");
        }
    }
}
