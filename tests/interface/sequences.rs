//! The edge cases of the operators on sequences, on every combination of a few short ones.

use std::io::Write;
use std::process::{Command, Stdio};

use satchel_smt::{Solver, Value};

/// `digits` writes the first cells of a sequence as a number, so that any solver prints it alike.
const NAMES: &str = "(set-option :produce-models true) (set-logic ALL)
    (define-fun s0 () (Seq Int) (as seq.empty (Seq Int))) (define-fun s1 () (Seq Int) (seq.unit 1))
    (define-fun s2 () (Seq Int) (seq.++ s1 s1)) (define-fun s3 () (Seq Int) (seq.++ s2 s1 (seq.unit 2)))
    (define-fun s4 () (Seq Int) (seq.++ (seq.unit 2) s1))
    (define-fun cell ((s (Seq Int)) (i Int)) Int (ite (< i (seq.len s)) (seq.nth s i) 0))
    (define-fun digits ((s (Seq Int))) Int (+ (* 100000 (seq.len s))
      (* 10000 (cell s 0)) (* 1000 (cell s 1)) (* 100 (cell s 2)) (* 10 (cell s 3)) (cell s 4)))";

/// Each `S` stands for every sequence and each `I` for every index.
const TEMPLATES: &str = "(digits (seq.extract S I I));(digits (seq.at S I));(digits (seq.update S I S));\
    (digits (seq.rev S));(digits (seq.replace S S S));(digits (seq.replace_all S S S));\
    (seq.indexof S S I);(seq.contains S S);(seq.prefixof S S);(seq.suffixof S S)";

fn instances(template: &str) -> Vec<String> {
    let (hole, fillers) = match template.find(['S', 'I']).map(|at| &template[at..=at]) {
        Some("S") => ("S", &["s0", "s1", "s2", "s3", "s4"][..]),
        Some(_) => ("I", &["(- 1)", "0", "1", "2", "4", "5"][..]),
        None => return vec![template.to_owned()],
    };
    fillers.iter().flat_map(|filler| instances(&template.replacen(hole, filler, 1))).collect()
}

#[test]
#[ignore = "needs cvc5 on PATH"]
fn values_agree_with_cvc5() {
    let terms: Vec<String> = TEMPLATES.split(';').flat_map(instances).collect();
    let mut script = format!("{NAMES} (check-sat)");
    let mut claims = format!("(set-option :strings-exp true) {NAMES}");
    terms.iter().for_each(|term| script += &format!("(get-value ({term}))"));
    let ours = crate::dialogue(script);
    assert_eq!(ours.lines().count(), 1 + terms.len(), "{ours}");
    // Each line is `((term value))`.
    ours.lines()
        .skip(1)
        .for_each(|line| claims += &format!("(assert (= {})", &line[2..line.len() - 1]));
    let mut cvc5 = Command::new("cvc5");
    let mut cvc5 =
        cvc5.arg("/dev/stdin").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    cvc5.stdin.take().unwrap().write_all(format!("{claims} (check-sat)").as_bytes()).unwrap();
    assert_eq!(String::from_utf8_lossy(&cvc5.wait_with_output().unwrap().stdout), "sat\n");
}

#[test]
fn lowering_agrees_with_the_evaluator() {
    // Replacing a longer pattern is best effort.
    for template in TEMPLATES.split(';').filter(|template| !template.contains("replace")) {
        let terms = instances(template).join(" ");
        let values = crate::dialogue(format!("{NAMES} (check-sat) (get-value ({terms}))"));
        let equations = values.trim().trim_start_matches("sat\n((").replace(") ((", ") (= (");
        let script = format!("{NAMES} (assert (not (and (= {equations})) (check-sat)");
        assert_eq!(crate::dialogue(script), "unsat\n", "{template}");
    }
}

#[test]
fn a_short_sequence_is_listed_and_a_long_one_is_a_term() {
    let mut solver = Solver::new();
    solver.run(&format!("{NAMES} (check-sat)")).unwrap();
    let mut value = |text| solver.term(text).and_then(|term| solver.value(term)).unwrap();
    assert_eq!(value("s4"), Value::Sequence(vec![Value::Int(2.into()), Value::Int(1.into())]));
    let long = "(seq.of_array ((as const (Array Int Int)) 7) 0 1000000000)";
    assert_eq!(value(long), Value::Symbolic(long.to_owned()));
}

#[test]
fn sums_of_reals_are_linear() {
    let names = "(declare-const a (Array Int Real)) (declare-const b (Array Int Real)) (declare-const n Int)
        (declare-const S (Set Int)) (declare-const T (Set Int))";
    let (twice, both) = ("(lambda ((i Int)) (* 2.0 (a i)))", "(lambda ((i Int)) (+ (a i) (b i)))");
    let rows = [
        (format!("(= (array.sum {twice} 0 n) (* 2.0 (array.sum a 0 n)))"), "unsat"),
        (format!("(= (set.sum {twice} S) (* 2.0 (set.sum a S)))"), "unsat"),
        (format!("(= (set.sum {both} S) (+ (set.sum a S) (set.sum b S)))"), "unsat"),
        (
            "(= (+ (set.sum a (set.union S T)) (set.sum a (set.inter S T))) (+ (set.sum a S) (set.sum a T)))".into(),
            "unsat",
        ),
        ("(= (set.sum a (set.union S T)) (+ (set.sum a S) (set.sum a T)))".into(), "sat"),
    ];
    for (claim, verdict) in rows {
        let script = format!("{names} (assert (not {claim})) (check-sat)");
        assert_eq!(crate::dialogue(script).trim(), verdict, "{claim}");
    }
}
