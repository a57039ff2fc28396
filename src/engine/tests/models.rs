//! Z3's own models of quantified formulas, as ours.

use super::{Bench, Mode};
use crate::smtlib::Reader;
use crate::term::{Int, Op, SortId};

const TRANSCRIPTS: &[&str] = &[
    r#"(declare-fun f (Int) Int) (declare-consts k Int)
    (assert (= k 3)) (assert (forall ((x Int)) (= (f x) (ite (< x k) 1 (ite (<= x 9) 2 0)))))
    (check sat) (model (k "3") (f "[1 3..:2 10..:0]"))"#,
    r#"(declare-fun g (Int Bool) Int)
    (assert (forall ((x Int) (p Bool)) (= (g x p) (ite (and p (= x 4)) 1 0))))
    (check sat) (model (g "[[0] 4:[0 true:1]]"))"#,
    r#"(declare-fun f (Int) Int) (assert (forall ((x Int)) (= (f x) (+ 1 x))))
    (check sat) (model (f "(lambda ((?x0 Int)) (+ 1 ?x0))"))"#,
    r#"(declare-consts a (Array Int Int)) (assert (= a (lambda ((x Int)) (* 2 x))))
    (check sat) (model (a "(lambda ((?x0 Int)) (* 2 ?x0))"))"#,
    r#"(declare-consts a b (Array Int Int)) (declare-consts m (Array Int (Array Int Int)))
    (assert (= a (store ((as const (Array Int Int)) 1) 5 2)))
    (assert (= b ((_ map (+ (Int Int) Int)) a a)))
    (assert (= m ((as const (Array Int (Array Int Int))) a)))
    (check sat) (model (b "[2 5:4]") (m "[[1 5:2]]"))"#,
];

#[test]
fn functions_become_graphs_or_lambdas() {
    for transcript in TRANSCRIPTS {
        Bench::new(&[]).play(Mode::Quantified, transcript);
    }
}

#[test]
fn universes_and_division_by_zero_are_kept() {
    let mut bench = Bench::new(&[]);
    let mut engine = bench.play(
        Mode::Quantified,
        "(declare-sort U 0) (declare-consts a b U) (declare-consts n Int) (assert (distinct a b))
        (assert (forall ((x U)) (or (= x a) (= x b)))) (assert (= n 3)) (assert (= (div n 0) 8))
        (check sat)",
    );
    let model = engine.model(&mut bench.terms).unwrap().unwrap();
    assert_eq!(model.sizes.values().collect::<Vec<_>>(), [&Int::from(2)]);
    assert_eq!(bench.show(&model.unspecified[&(Op::Div, SortId::INT)]), "[8 3:8]");
}

#[test]
fn a_declared_index_sort_may_be_small() {
    let mut bench = Bench::new(&[]);
    let mut engine = bench.play(Mode::Quantified, "(declare-sort U 0) (declare-consts a U)");
    let text = "(= ((as const (Array U Int)) 0) (store ((as const (Array U Int)) 1) a 0))";
    let formula = bench.read(&[Reader::only(text).unwrap().root()])[0];
    match engine.assert(&bench.terms, formula) {
        Ok(()) => {
            bench.go_on(&mut *engine, "(check sat)");
            let model = engine.model(&mut bench.terms).unwrap().unwrap();
            assert_eq!(model.sizes.values().collect::<Vec<_>>(), [&Int::ONE]);
        }
        Err(refusal) => assert!(refusal.to_string().contains("needs Z3 5.5"), "{refusal}"),
    }
}
