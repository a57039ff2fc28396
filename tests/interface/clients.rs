//! The options, flags and manners that clients of Z3 and cvc5 rely on.

use std::process::Command;

use crate::{command, dialogue, file, hard_problem, satchel};

#[test]
fn the_options_of_z3_and_cvc5_are_accepted() {
    let options = ":type_check true, :smtlib2_compliant true, :model_compress false, :pi.enabled false, \
        :AUTO_CONFIG false, :fp.spacer.q3.use_qgen true, :smt.RESTART_FACTOR |1.5|, :MBQI false, \
        :smt.qi.cost \"(+ weight generation)\", :smt.no_such_parameter 3, :smt.case_split many, \
        :NNF.SK_HACK true, :seed 1, :strict-parsing false, :strings-exp true, :rlimit 0";
    for option in options.split(", ") {
        let script = format!(
            "(set-option :print-success true) (set-option {option}) (set-option :print-success false)
            (declare-fun f (Int) Int) (assert (forall ((x Int)) (! (> (f (f x)) 0) :pattern ((f x)))))
            (assert (< (f (f 1)) 0)) (check-sat)"
        );
        assert_eq!(dialogue(script), "success\nsuccess\nunsat\n", "{option}");
    }
}

#[test]
fn the_flags_of_cvc5_are_accepted() {
    let flags = "--no-strict-parsing --strings-exp --fp-exp --nl-cov --rlimit 9000000 --no-cbqi \
        --quant-dsplit=none --user-pat strict --stats-internal --no-interactive -L smt2 \
        --lang=smt2.6 AUTO_CONFIG=false fp.spacer.q3.use_qgen=true --print-success";
    let flags: Vec<&str> = flags.split(' ').collect();
    let script = "(assert true) (check-sat) (reset) (get-option :rlimit)";
    assert_eq!(satchel(&flags, script), ("success\nsat\nsuccess\n9000000\n".into(), "".into(), 0));
    for flag in ["--rlimit=soon", "--option=no-such=1", "--as=yices", "--prelude=no-such-file"] {
        let (output, complaint, code) = satchel(&[flag], script);
        assert!(
            output.is_empty() && complaint.contains("invalid value") && code == 2,
            "{complaint}"
        );
    }
}

#[test]
fn a_parameter_on_the_command_line_reaches_the_engine() {
    let script = "(declare-sort U 0) (declare-fun f (U) U) (declare-fun never (U) Bool)
        (assert (forall ((x U)) (! (and (never (f (f x))) (not (never (f x)))) :pattern ((never x)))))
        (check-sat)";
    assert_eq!(satchel(&[], script).0, "unsat\n");
    assert_eq!(satchel(&["AUTO_CONFIG=false", "smt.mbqi=false"], script).0, "unknown\n");
}

#[test]
fn a_resource_limit_is_reported() {
    let script = hard_problem() + "(check-sat) (get-info :reason-unknown) (get-info :rlimit)";
    let (output, ..) = satchel(&["rlimit=50000"], &script);
    assert!(output.starts_with("unknown\n(:reason-unknown resourceout)\n(:rlimit 5"), "{output}");
    assert_eq!(dialogue(format!("(set-option :rlimit 50000) {script}")), output);
    let (output, ..) = satchel(&["--as", "z3", "rlimit=50000"], &script);
    assert!(output.contains("\"max. resource limit exceeded\""), "{output}");
}

const MANNERS: &str = "(echo \"a b\") (get-info :name) (assert oops) (reset)
    (declare-const s (Set Int)) (assert (forall ((x Int)) (select s x))) (check-sat)";

fn is_as_z3(output: &[u8]) -> bool {
    let error = "(error \"line 1 column 39: unknown symbol `oops`\")";
    output == format!("a b\n(:name \"Z3\")\n{error}\nsat\n").as_bytes()
}

#[test]
fn z3_is_imitated_on_request() {
    let path = file("manners.smt2", MANNERS);
    assert!(is_as_z3(satchel(&["--as", "z3", &path], "").0.as_bytes()));
    assert!(satchel(&[&path], "").0.starts_with("\"a b\"\n(:name \"Satchel\")"));
    let with_flags = |flags| command(&[&path]).env("SATCHEL_FLAGS", flags).output().unwrap();
    assert!(is_as_z3(&with_flags("--as 'z3' --timeout 60").stdout));
    assert_eq!(with_flags("--as 'z3").status.code(), Some(2));
}

#[cfg(unix)]
#[test]
fn a_link_named_z3_imitates_it() {
    let link = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("z3");
    _ = std::fs::remove_file(&link);
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_satchel"), &link).unwrap();
    let run = |argument: &str| Command::new(&link).arg(argument).output().unwrap().stdout;
    assert!(is_as_z3(&run(&file("linked.smt2", MANNERS))));
    assert!(run("--version").starts_with(b"Z3 version "));
}

#[test]
fn parameters_hold_inside_scopes() {
    let cases = [
        (":smt.qi.eager_threshold 100", 25, ["unknown", "unsat"]),
        (":smt.qi.lazy_threshold 100", 25, ["unknown", "unsat"]),
        (":smt.qi.cost \"generation\"", 25, ["unknown", "unsat"]),
        (":smt.qi.cost \"(+ weight 30)\"", 1, ["unsat", "unknown"]),
        (":smt.ematching false", 1, ["unsat", "unknown"]),
    ];
    for (option, weight, [without, with]) in cases {
        let context = format!(
            "(set-option :auto_config false) (set-option :smt.mbqi false) (declare-sort Bin 0)
            (declare-fun wrap (Bin) Bin) (declare-fun size (Bin) Int) (declare-const box Bin)
            (assert (forall ((b Bin))
              (! (> (size (wrap b)) (size b)) :weight {weight} :pattern ((wrap b)))))"
        );
        let option = format!("(set-option {option})");
        for (before, after, verdict) in [
            ("", "(push)", without),
            (&option, "", with),
            (&option, "(push)", with),
            ("", &format!("(push) {option}"), with),
        ] {
            let goal = "(assert (<= (size (wrap box)) (size box))) (check-sat)";
            let script = format!("{before} {context} {after} {goal}");
            assert_eq!(satchel(&[], &script).0.trim(), verdict, "{script}");
        }
    }
}

#[test]
fn as_z3_there_is_no_model_while_an_assertion_is_missing() {
    let floats = "(declare-const u (_ FloatingPoint 2 3)) (declare-const p Bool)";
    for refused in
        ["(assert (fp.isNaN u))", "(define-fun odd () Bool (fp.isNaN u)) (push) (pop) (assert odd)"]
    {
        let script = format!(
            "{floats} (push) {refused} (check-sat) (push) (pop) (check-sat)
            (check-sat-assuming (p (not p))) (pop) (check-sat) (assert oops) (check-sat)
            {refused} (check-sat) (reset-assertions) (check-sat)"
        );
        let (output, ..) = satchel(&["--as", "z3"], &script);
        let verdicts = Vec::from_iter(output.lines().filter(|line| !line.starts_with("(error")));
        assert_eq!(verdicts.join(" "), "unknown unknown unsat sat sat unknown sat", "{refused}");
    }
}

#[test]
fn any_logic_may_be_named() {
    for logic in ["SMTFD", "QF_FD", "SAT", "QF_BV", "QF_IDL", "HORN", "NO_SUCH_LOGIC"] {
        let script = format!(
            "(set-logic {logic}) (set-option :smt.mbqi false) (declare-fun p (Int) Bool)
            (assert (forall ((x Int)) (! (=> (p (* 2 x)) (p x)) :pattern ((p (* 2 x))))))
            (assert (p (div 1 0))) (check-sat)"
        );
        let (output, _, code) = satchel(&[], &script);
        assert!(code == 0 && ["sat\n", "unknown\n"].contains(&&*output), "{logic}: {output}");
    }
}

#[test]
fn under_horn_no_model_rests_on_a_finite_declared_sort() {
    let clauses = "(declare-sort Node 0) (declare-fun Pair (Node Node) Bool)
        (assert (forall ((a Node) (b Node)) (=> (distinct a b) (Pair a b))))
        (assert (forall ((a Node) (b Node)) (=> (Pair a b) false))) (check-sat)";
    assert_eq!(dialogue(clauses), "sat\n");
    let output = dialogue(format!("(set-logic HORN) {clauses}"));
    assert!(["unsat\n", "unknown\n"].contains(&&*output), "{output}");
}

#[test]
fn a_client_may_choose_a_solver_that_has_few_parameters() {
    let script =
        "(set-option :auto_config false) (set-option :smt.mbqi false) (set-option :sat.euf true)
        (set-option :tactic.default_tactic sat) (declare-sort U 0) (declare-fun f (U) U)
        (assert (forall ((x U)) (= (f (f x)) x))) (assert false) (check-sat)";
    assert_eq!(satchel(&[], script).0, "unsat\n");
}

#[test]
fn the_engine_prints_no_warning() {
    for configures in ["true", "false"] {
        let script = format!(
            "(set-option :auto_config {configures}) (set-option :smt.case_split 3)
            (set-option :smt.mbqi false) (declare-sort U 0) (declare-fun f (U) U)
            (assert (forall ((x U)) (= (f (f x)) x))) (push) (assert false) (check-sat)"
        );
        assert_eq!(satchel(&[], &script), ("unsat\n".into(), "".into(), 0));
    }
}
