//! The `easy-smt` crate drives `satchel` with the flags that it would give Z3.

use easy_smt::{Context, ContextBuilder, Response};

fn start() -> std::io::Result<Context> {
    ContextBuilder::new().solver(super::SATCHEL).solver_args(["-smt2", "-in", "-v:0"]).build()
}

#[test]
fn values_and_scopes() -> std::io::Result<()> {
    let mut solver = start()?;
    let sort = solver.list(vec![solver.atom("Set"), solver.int_sort()]);
    let (a, b) = (solver.declare_const("a", sort)?, solver.declare_const("b", sort)?);
    let size = |set| solver.list(vec![solver.atom("set.card"), set]);
    let both = size(solver.list(vec![solver.atom("set.inter"), a, b]));
    let either = size(solver.list(vec![solver.atom("set.union"), a, b]));
    for (size, count) in [(size(a), 700_000), (size(b), 500_000), (either, 1_000_000)] {
        solver.assert(solver.eq(size, solver.numeral(count)))?;
    }

    solver.push()?;
    solver.assert(solver.lt(both, solver.numeral(200_000)))?;
    assert_eq!(solver.check()?, Response::Unsat);
    solver.pop()?;

    assert_eq!(solver.check()?, Response::Sat);
    let values = solver.get_value(vec![both])?;
    assert_eq!(solver.get_u64(values[0].1), Some(200_000));
    Ok(())
}

#[test]
fn a_core_after_an_error() -> std::io::Result<()> {
    let mut solver = start()?;
    solver.set_option(":produce-unsat-cores", solver.true_())?;
    let x = solver.declare_const("x", solver.int_sort())?;
    assert!(solver.assert(solver.atom("undeclared")).is_err());
    solver.assert(solver.named("low", solver.lt(x, solver.numeral(0))))?;
    solver.assert(solver.named("high", solver.gt(x, solver.numeral(5))))?;
    assert_eq!(solver.check()?, Response::Unsat);
    let core = solver.get_unsat_core()?;
    assert_eq!(solver.display(core).to_string(), "(low high)");
    Ok(())
}
