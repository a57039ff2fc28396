//! SMT-LIB interaction, as transcripts: a line that starts with `>` is a response.

use crate::dialogue;

const TRANSCRIPTS: &[&str] = &[
    r#"(set-option :print-success true) (set-logic WHATEVER) (set-option :no-such-option 1)
    > success
    > success
    > unsupported
    (echo "a ""b""") (get-option :print-success) (get-info :name) (get-info :no-such-info)
    > "a ""b"""
    > true
    > (:name "Satchel")
    > unsupported
    (reset) (push) (exit) (echo "not read")
    > success"#,
    "(declare-const x Int) (assert (> x 0)) (push 3) (declare-const y Int) (assert (< x y 0))
    (check-sat) (pop 1) (get-info :assertion-stack-levels) (check-sat) (declare-const y Bool)
    > unsat
    > (:assertion-stack-levels 2)
    > sat
    (assert false) (pop 3) (check-sat) (pop 2) (check-sat)
    > (error \"line 6 column 20: cannot pop 3 scope(s): 2 open\")
    > unsat
    > sat",
    "(declare-const x Int) (assert false) (reset-assertions) (declare-const x Bool) (check-sat)
    > sat",
    "(set-option :global-declarations true) (push) (declare-const x Int) (define-const y Int (+ x 1))
    (assert false) (pop) (reset-assertions) (assert (= x 4)) (check-sat) (get-value (y))
    > sat
    > ((y 5))",
    "(set-option :produce-unsat-cores true) (declare-const x Int) (declare-const p Bool)
    (assert (! (> x 5) :named |is big|)) (assert (! (=> p (< x 0)) :named negative))
    (check-sat-assuming (p)) (get-unsat-core) (get-unsat-assumptions)
    > unsat
    > (|is big| negative)
    > (p)
    (check-sat-assuming ((not   p))) (get-assignment)
    > sat
    > ((|is big| true) (negative true))",
    "(set-option :produce-assertions true) (define-const one Int 1) (assert (>  one ; why
      0)) (get-assertions)
    > ((> one 0))",
    r#"(declare-const x Int) (declare-const r Real) (declare-const s String) (declare-const w (_ BitVec 8))
    (assert (and (= x (- 3)) (= (* 3 r) 1) (= s "a""b") (= w (bvneg #x01))))
    (check-sat) (get-value (x (+  x 1) r s w)) (get-model)
    > sat
    > ((x (- 3)) ((+ x 1) (- 2)) (r (/ 1.0 3.0)) (s "a""b") (w #xff))
    > (
    >   (define-fun x () Int (- 3))
    >   (define-fun r () Real (/ 1.0 3.0))
    >   (define-fun s () String "a""b")
    >   (define-fun w () (_ BitVec 8) #xff)
    > )"#,
    // A failed command changes nothing, and the next one is read from its start.
    r#"(declare-const x Int) (assert (= x 1)) (check-sat)
    > sat
    (assert (and (! false :named n) |a"b|)) (check-sat-assuming (x)) (get-value (x))
    > (error "line 3 column 37: unknown symbol `a""b`")
    > (error "line 3 column 66: expected Bool, found Int")
    > ((x 1))
    (assert (and 1a ")" |(| false)) (declare-datatype D ((c (s Nope)))) (declare-sort D 0)
    > (error "line 7 column 18: malformed number `1a`")
    > (error "line 7 column 64: unknown sort `Nope`")
    (declare-const n Bool) (declare-const c Int) (check-sat)
    > sat"#,
    r#"(set-option :diagnostic-output-channel "stdout") (set-info :status unsat) (check-sat) (check-sat)
    > sat
    > ; warning: the answer is sat, but :status says unsat
    > sat"#,
];

#[test]
fn transcripts() {
    for transcript in TRANSCRIPTS {
        let response = |line: &'static str| line.trim_start().strip_prefix("> ");
        let input = transcript.lines().map(|line| if response(line).is_some() { "" } else { line });
        let expected: Vec<&str> = transcript.lines().filter_map(response).collect();
        let output = dialogue(input.collect::<Vec<_>>().join("\n"));
        assert_eq!(output.lines().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_timeout_leaves_the_solver_usable() {
    let script = format!(
        "(set-option :timeout 50) (push) {} (check-sat) (get-info :reason-unknown) (pop)
         (set-option :timeout 0) (check-sat)",
        crate::hard_problem()
    );
    assert_eq!(dialogue(script), "unknown\n(:reason-unknown timeout)\nsat\n");
}

#[test]
fn models_read_back_and_satisfy_the_assertions() {
    let sorts =
        "(declare-sort U 0) (declare-datatype L (par (T) ((nil) (cons (hd T) (tl (L T))))))";
    let problems = [
        ("(declare-fun f (Int U) Int) (declare-const u U)", "(< 3 (f 1 u) (f 2 u))"),
        ("(declare-const l (L Real))", "(and ((_ is cons) l) (< 0 (hd l) 1))"),
        ("(declare-const |a set| (Set U))", "(= (set.card |a set|) 1000000000)"),
        ("(declare-const B (Bag Int))", "(and (= (bag.card B) 7) (= (bag.count 3 B) 2))"),
        ("(declare-const a (Array Int Int))", "(= (array.sum a 0 1000000) 5)"),
        ("(declare-const v (Vec Int))", "(and (= (vec.len v) 3) (= (vec.sum v) 9))"),
        ("(declare-const t (Tree Int))", "(= (tree.size t) 5)"),
    ];
    for (names, formula) in problems {
        let output =
            dialogue(format!("{sorts} {names} (assert {formula}) (check-sat) (get-model)"));
        let model = output.strip_prefix("sat\n(").and_then(|rest| rest.strip_suffix(")\n"));
        let again =
            format!("{sorts} {} (check-sat) (get-value ({formula}))", model.expect(&output));
        assert_eq!(dialogue(again), format!("sat\n(({formula} true))\n"), "{output}");
    }
}
