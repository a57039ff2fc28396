//! A proof is untrusted input: whatever it is, the checker ends in good order.

use fastrand::Rng;
use satchel_smt::{Answer, ErrorKind};

use super::{solver_with, stored, tokens};
use crate::{file, hard_problem, satchel};

const SATISFIABLE: &str = "(declare-const x Int) (declare-const p Bool) (assert (< 0 x))";

fn proof_of(steps: &str) -> String {
    format!("(proof :version 1 :check 1\n{steps})")
}

#[test]
fn a_malformed_proof_is_refused_at_its_place() {
    let mut solver = solver_with(SATISFIABLE);
    for (steps, column, message) in [
        ("s1", 1, "expected a step"),
        ("(s1)", 1, "expected a step"),
        ("(1 given 1)", 2, "expected a symbol"),
        ("(s1 (given) 1)", 5, "expected a symbol"),
        ("(s1 given)", 1, "the number of an assertion"),
        ("(s1 given 1 2)", 13, "`:at`, `:zero` or `:witness`"),
        ("(s1 guess)", 1, "the name of a rule"),
        ("(s1 claim false)", 1, "`(label claim formula :from (label ...))`"),
        ("(s1 claim x :from ())", 11, "expected Bool, found Int"),
        ("(s1 claim y :from ())", 11, "unknown"),
        ("(s1 claim false :from s0)", 23, "a list of labels"),
        ("(s1 hole false)", 1, "`(label hole cause formula)`"),
        ("(s1 refute ())", 1, "`(label refute"),
        ("(s1 named :at 0)", 15, "a list of terms"),
        ("(s1 named :at (0) :witness (w))", 29, "`(name sort)`"),
        ("(s1 named :at (0) :witness ((w Nat)))", 32, "Nat"),
        ("(define y)", 1, "`(define name term)`"),
        ("(declare y Int)", 1, "`(declare ((name sort) ...))`"),
        ("(s1 given 1\u{0})", 12, "control character"),
    ] {
        let error = solver.check_proof(&proof_of(steps), &[]).unwrap_err();
        assert!(error.message().contains(message), "{steps}: {error}");
        assert_eq!(error.position(), Some((2, column)), "{steps}: {error}");
    }
    for text in ["unsat", "()", "(proof)", "(proof :version 1)", "(proof :check 1 :version 1)"] {
        let error = solver.check_proof(text, &[]).unwrap_err();
        assert!(error.message().contains("expected `(proof :version 1"), "{text}: {error}");
    }
    assert_eq!(solver.check(), Answer::Sat);
}

#[test]
fn another_version_is_refused_whatever_follows_it() {
    let error = solver_with("").check_proof("(proof :version 2 :new (form))", &[]).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::Unsupported, Some((1, 17))));
    assert!(error.message().contains("proofs of version 2"), "{error}");
}

#[test]
fn a_proof_that_is_cut_anywhere_is_refused() {
    let case = &stored()[0];
    let mut solver = solver_with(case.script);
    for length in 1..case.proof.len() {
        let error = solver.check_proof(&case.proof[..length], &[]).unwrap_err();
        assert!(error.kind() == ErrorKind::Syntax && error.position().is_some(), "{error}");
    }
    assert!(solver.check_proof("", &[]).is_err());
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let nested = |open: &str, core: &str, close: &str, depth: usize| {
        [open.repeat(depth), core.to_owned(), close.repeat(depth)].concat()
    };
    let mut solver = solver_with(SATISFIABLE);
    for (steps, message) in [
        (nested("(", "", ")", 1_000_001), "nested parentheses"),
        (nested("(", "", ")", 20_000), "expected a step"),
        (nested("(r refute () () ", "", ")", 10_000), "a last step"),
        (format!("(s claim {} :from ())", nested("(not ", "p", ")", 10_000)), "does not follow"),
        (format!("(s bound {} :witness ((w Int)))", nested("(- ", "x", ")", 10_000)), "a total"),
        (format!("(declare ((w {})))", nested("(Set ", "Int", ")", 10_000)), "limit"),
    ] {
        let error = solver.check_proof(&proof_of(&steps), &[]).unwrap_err();
        assert!(error.message().contains(message) && error.position().is_some(), "{error}");
    }
}

/// A name for `first`, and each further name for a term that has the one before twice.
fn doubling(first: &str, next: &str, times: usize) -> String {
    let step = |n: usize| format!("(define d{} {})", n + 1, next.replace('_', &format!("d{n}")));
    format!("(define d0 {first}){}", String::from_iter((0..times).map(step)))
}

#[test]
fn a_short_proof_with_a_vast_combination_is_refused() {
    let steps = doubling("(set.card (set.singleton x))", "(+ _ _)", 60);
    let proof = proof_of(&(steps + "(s bound d60 :witness ((w Int)))"));
    let error = solver_with(SATISFIABLE).check_proof(&proof, &[]).unwrap_err();
    assert!(error.message().contains("fewer totals") && error.position().is_some(), "{error}");
}

#[test]
fn the_limits_stop_the_checker_and_its_engine() {
    let functions = doubling("(lambda ((i Int)) (+ i x))", "(lambda ((i Int)) (_ (_ i)))", 60);
    let unfolding = proof_of(&(functions + "(s claim (= (d60 0) 0) :from ())"));
    let count = hard_problem().matches("(assert").count();
    let givens = String::from_iter((1..=count).map(|n| format!("(s{n} given {n})")));
    let labels = String::from_iter((1..=count).map(|n| format!(" s{n}")));
    let pigeons = proof_of(&format!("{givens}(end claim false :from ({labels}))"));
    for (limit, script, proof, reason) in [
        (["--timeout", "0.2"], SATISFIABLE, &unfolding, "timeout"),
        (["--memory", "1"], SATISFIABLE, &unfolding, "memout"),
        (["--timeout", "0.5"], &hard_problem(), &pigeons, "timeout"),
    ] {
        let path = file("endless.proof", proof);
        let arguments = [limit[0], limit[1], "--check-proof", &path, "-"];
        let (out, _, code) = satchel(&arguments, &format!("{script}(check-sat)"));
        assert!(out.contains(&format!("the proof was given up: {reason}")) && code == 1, "{out}");
    }
}

#[test]
fn a_checker_that_is_stopped_anywhere_leaves_no_trace() {
    let case = &stored()[0];
    let (mut solver, mut units) = (solver_with(case.script), 1);
    let holes = loop {
        solver.set_resource_limit(Some(units));
        match solver.check_proof(case.proof, &[]) {
            Ok(holes) => break holes,
            Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{units}: {error}"),
        }
        assert!(solver.term("w1").is_err() && solver.term("(@total ((i Int)) 0)").is_err());
        units += units / 4 + 1;
    };
    assert!(holes.is_empty() && units > 1);
}

/// Damage that keeps the parentheses balanced gets past the reader, to the rules.
#[test]
fn damaged_proofs_get_an_error_with_a_place_and_refute_no_twin() {
    let (cases, mut rng) = (stored(), Rng::with_seed(0));
    let odd = "true () 0.5 #b1 \"a\" Real RegLan ExtInt String ext.top re.all hole :zero @finite";
    let all = cases.iter().flat_map(|case| tokens(case.proof));
    let all = all.chain(odd.split(' ').map(str::to_owned)).filter(|own| own != "(" && own != ")");
    let foreign = Vec::from_iter(std::collections::BTreeSet::from_iter(all));
    let mut past_the_reader = 0;
    for case in &cases {
        let (mut solver, own) = (solver_with(&case.twins().next().unwrap()), tokens(case.proof));
        let atoms = Vec::from_iter((6..own.len()).filter(|&at| own[at] != "(" && own[at] != ")"));
        for _ in 0..100 {
            let mut words = own.clone();
            for _ in 0..rng.usize(1..3) {
                let [at, other] = [(); 2].map(|()| atoms[rng.usize(..atoms.len())]);
                match rng.u8(..6) {
                    0 => words[at].clear(),
                    1 => words.swap(at, other),
                    2 => words[at] = own[other].clone(),
                    3 => words[at] = format!("{} {}", own[at], own[other]),
                    4 => words[at] = format!("({})", own[at]),
                    _ => words[at] = rng.choice(&foreign).unwrap().clone(),
                }
            }
            let proof = words.join(" ");
            match solver.check_proof(&proof, &[]) {
                Ok(holes) => assert!(!holes.is_empty(), "{proof}"),
                Err(error) => {
                    assert!(error.position().is_some(), "{error}\n{proof}");
                    past_the_reader += usize::from(error.kind() == ErrorKind::Proof);
                }
            }
        }
    }
    assert!(past_the_reader > 80, "{past_the_reader}");
}
