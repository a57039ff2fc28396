//! Input that is deep, wide or exponential when unshared: below the limits it is read, and past
//! them it is refused.

use satchel_smt::{ErrorKind, Solver};

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

/// `f0` to `f{last}`, each defined by `body` with `F` for the one before.
fn chain(first: &str, body: &str, last: usize) -> String {
    let define = |n| {
        let body =
            if n == 0 { first.to_owned() } else { body.replace('F', &format!("f{}", n - 1)) };
        format!("(define-fun f{n} ((n Int)) Int {body})")
    };
    (0..=last).map(define).collect()
}

#[test]
fn deep_input_is_solved() {
    let depth = 100_000;
    for formula in [
        nest("(not ", "(< x x)", ")", depth),
        format!("(= x {})", nest("(+ 1 ", "x", ")", depth)),
        nest("(let ((x (+ x 1))) ", "(< x x)", ")", depth),
    ] {
        let script = format!("(declare-const x Int) (assert {formula}) (check-sat)");
        assert_eq!(crate::dialogue(script), "unsat\n");
    }
}

#[test]
fn deep_sorts_and_terms_print() {
    let mut solver = Solver::new();
    let empty = format!("(as set.empty {})", nest("(Set ", "Int", ")", 1000));
    for text in [empty, nest("(not ", "true", ")", 100_000)] {
        let term = solver.term(&text).unwrap();
        assert!(solver.term_text(term).unwrap() == text);
    }
}

#[test]
fn shared_terms_stay_shared() {
    let lets = nest("(let ((x (f x x))) ", "x", ")", 2000);
    let definitions = chain("n", "(f (F (+ n 1)) (F (+ n 1)))", 2000);
    let mut solver = Solver::new();
    solver
        .run(&format!("(declare-const x Int) (declare-fun f (Int Int) Int) {definitions}"))
        .unwrap();
    for text in [&lets, "(f2000 x)"] {
        let term = solver.term(text).unwrap();
        let printed = solver.term_text(term).unwrap();
        assert!(printed.len() < 200_000);
        assert_eq!(solver.term(&printed).unwrap(), term);
        let script = format!("(push) (assert (< {text} 0 {text})) (check-sat) (pop)");
        assert_eq!(solver.run(&script).unwrap(), "unsat\n");
    }
}

#[test]
fn input_past_a_limit_is_refused_and_the_script_goes_on() {
    let refused = [
        (format!("(assert {})", nest("(not ", "true", ")", 1_000_000)), "nested parentheses"),
        (format!("(assert (= 0 {}))", "9".repeat(20_001)), "digits in a numeral"),
        (format!("(declare-const s {})", nest("(Set ", "Int", ")", 100_000)), "nested sorts"),
        (format!("(assert (= 0 {}))", nest("(tuple ", "0", ")", 1001)), "nested sorts"),
        ("(declare-const w (_ BitVec 65537))".to_owned(), "bits in a bit-vector"),
        (format!("(assert {})", nest("(forall ((i Int)) ", "true", ")", 4097)), "bound at once"),
        (
            "(declare-datatype N (par (T) ((z) (s (p (N (Set T)))))))".to_owned(),
            "instances of parametric datatypes",
        ),
        (chain("(+ n 1)", "(F (F n))", 64) + "(assert (= 0 (f64 0)))", "expanding definitions"),
    ];
    for (script, limit) in refused {
        let output = crate::dialogue(script + "(echo \"next\")");
        assert!(output.contains("limit: more than"), "{output}");
        assert!(output.ends_with(&format!("{limit}\")\n\"next\"\n")), "{output}");
    }
}

#[test]
fn a_term_too_large_to_print_is_refused() {
    let mut solver = Solver::new();
    let long = "a".repeat(1 << 20);
    solver.run(&format!("(declare-const {long} Int) (define-const x Int {long})")).unwrap();
    let sum = solver.term(&format!("(+ {})", "x ".repeat(65))).unwrap();
    assert_eq!(solver.term_text(sum).unwrap_err().kind(), ErrorKind::Limit);
}
