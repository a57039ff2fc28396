//! The Rust API.

use satchel_smt::{Answer, Error, ErrorKind, Reason, Solver, Sort, Value};

fn int(value: i32) -> Value {
    Value::Int(value.into())
}

#[test]
fn built_terms_mix_with_text() -> Result<(), Error> {
    let mut solver = Solver::new();
    let integer = solver.sort("Int")?;
    assert_eq!(integer, Sort::INT);
    solver.declare_fun("odd name", &[integer], integer)?;
    let (i, zero, two) = (solver.variable(integer)?, solver.int(0), solver.int(2));
    let image = solver.apply("odd name", &[i])?;
    let positive = solver.apply(">", &[image, zero])?;
    assert_eq!(solver.assert(positive).unwrap_err().kind(), ErrorKind::Name);
    let all = solver.forall(&[i], positive)?;
    solver.assert(all)?;
    let (unrelated, clash) = (solver.bool(true), solver.term("(= (|odd name| 5) 0)")?);
    assert_eq!(solver.check_assuming(&[unrelated, clash])?, Answer::Unsat);
    assert!(solver.unsat_assumptions()?.contains(&1));
    assert_eq!(solver.check(), Answer::Sat);
    let bits = solver.apply("(_ int2bv 4)", &[two])?;
    assert_eq!(solver.value(bits)?, Value::BitVec(2.into()));
    Ok(())
}

#[test]
fn values_are_typed() -> Result<(), Error> {
    let data = |name: &str, fields| Value::Data(name.to_owned(), fields);
    let leaf = || data("tree.empty", vec![]);
    let expected = [
        ("(/ 2 (- 6))", Value::Real((-1).into(), 3.into())),
        ("(tuple \"a\" true)", data("tuple", vec![Value::String("a".into()), Value::Bool(true)])),
        ("(set.insert 9 (set.range (- 1) 1))", Value::Set([-1, 0, 1, 9].map(int).into())),
        (
            "(set.insert true (set.singleton false))",
            Value::Set([false, true].map(Value::Bool).into()),
        ),
        (
            "(bag.union_disjoint (bag 2 3) (bag 5))",
            Value::Bag([(int(2), 3.into()), (int(5), 1.into())].into()),
        ),
        (
            "(store ((as const (Array Int Int)) 7) 1 2)",
            Value::Array { cells: [(int(1), int(2))].into(), default: int(7).into() },
        ),
        (
            "(vec.set (vec.of_array (lambda ((i Int)) (* 2 i)) 1 4) 2 0)",
            Value::Vector { first: 1.into(), end: 4.into(), cells: [2, 0, 6].map(int).into() },
        ),
        (
            "(let ((e (as tree.empty (Tree Int)))) (tree.node 1 e e))",
            data("tree.node", vec![int(1), leaf(), leaf()]),
        ),
        ("(set.range 1 1000000000)", Value::Symbolic("(set.range 1 1000000000)".into())),
    ];
    let mut solver = Solver::new();
    assert_eq!(solver.check(), Answer::Sat);
    for (text, value) in expected {
        let term = solver.term(text)?;
        assert_eq!(solver.value(term)?, value);
    }
    Ok(())
}

#[test]
fn terms_outlive_their_scope_but_not_their_solver() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.run("(declare-const x Int) (push) (declare-const y Int)")?;
    let kept = solver.term("(< x y x)")?;
    let garbage: String = (0..30_000).map(|n| format!(" (+ x {n})")).collect();
    solver.run(&format!("(assert (distinct{garbage})) (pop) (declare-const z Bool) (assert z)"))?;
    assert_eq!(solver.term_text(kept)?, "(and (< x y) (< y x))");
    assert_eq!(solver.check_assuming(&[kept])?, Answer::Unsat);
    assert_eq!(Solver::new().assert(kept).unwrap_err().kind(), ErrorKind::State);
    solver.reset();
    assert_eq!(solver.assert(kept).unwrap_err().kind(), ErrorKind::State);
    Ok(())
}

#[test]
fn another_thread_cancels_a_check() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.push();
    solver.run(&crate::hard_problem())?;
    let canceller = solver.canceller();
    let thread = std::thread::spawn(move || {
        while !canceller.is_checking() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        canceller.cancel();
    });
    assert_eq!(solver.check(), Answer::Unknown(Reason::Cancelled));
    thread.join().unwrap();
    solver.pop()?;
    assert_eq!(solver.check(), Answer::Sat);
    Ok(())
}

#[test]
fn a_lemma_about_sizes_outlives_its_scope() {
    let mut solver = Solver::new();
    solver.run("(declare-const a (Set Int)) (declare-const b (Set Int))").unwrap();
    let queries = |solver: &Solver| {
        solver.statistics().into_iter().find(|&(name, _)| name == "pricing-queries").unwrap().1
    };
    let mut counts = Vec::new();
    for excess in [1, 2] {
        let script = format!(
            "(push) (assert (= (set.card (set.inter a b)) (+ (set.card a) {excess}))) (check-sat) (pop)"
        );
        assert_eq!(solver.run(&script).unwrap(), "unsat\n");
        counts.push(queries(&solver));
    }
    assert!(counts[0] > 0);
    assert_eq!(counts[1], counts[0]);
}
