//! The oracle of the limit on work. Work that the solver does not count would not show in its own figure,
//! so this also counts what the check allocates, which no clock has a say in either.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use fastrand::Rng;
use satchel_smt::Solver;

use crate::oracles::{Finding, Trial, fault, guarded, run};
use crate::problem::{Problem, asserted};
use crate::sexp::Sexp;

const LIMITS: [u64; 3] = [3_000, 20_000, 100_000];
const ALLOCATIONS_OF_A_UNIT: u64 = 10;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed on as it is.
#[expect(unsafe_code, reason = "calls the allocator of the OS")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// The term with its integers multiplied. Those of an indexed name stay.
fn scaled(term: &Sexp, factor: u64) -> Sexp {
    match term {
        Sexp::Atom(name) => {
            name.parse::<u64>().map_or(term.clone(), |n| Sexp::atom(&(n * factor).to_string()))
        }
        _ if term.parts().0 == "_" => term.clone(),
        Sexp::List(items) => Sexp::List(items.iter().map(|item| scaled(item, factor)).collect()),
    }
}

/// Commands that add so many copies of a problem, perhaps with numbers so many times as large. Each copy
/// shares a few symbols with the one before.
fn enlarged(problem: &Problem, factor: u64, rng: &mut Rng) -> String {
    let (mut script, numbers) = (String::new(), if rng.bool() { factor } else { 1 });
    let declarations = problem.commands.iter().filter(|each| each.parts().0 == "declare-fun");
    let mut names: Vec<(&Sexp, Sexp)> =
        declarations.map(|each| (each, each.items()[1].clone())).collect();
    for copy in 0..factor {
        for (declaration, name) in names.iter_mut().filter(|_| rng.u8(..4) > 0) {
            let [_, original, parameters, sort] = declaration.items() else { continue };
            *name = Sexp::atom(&format!("{original}.{copy}"));
            script += &format!("(declare-fun {name} {parameters} {sort})\n");
        }
        let mut rename = |name: &str| {
            Some(names.iter().find(|(each, _)| each.items()[1].name() == name)?.1.clone())
        };
        let formulas = problem.assertions.iter().map(|a| scaled(a, numbers).map_atoms(&mut rename));
        script += &asserted(&Vec::from_iter(formulas));
    }
    script
}

/// At ten and a hundred times its size a problem stops at its limit, and the solver is as good as before.
pub fn bounded(trial: &mut Trial) -> Finding {
    let (problem, solver) = (trial.problem, &mut trial.solvers.second);
    let mut script = problem.text();
    solver.reset();
    run(solver, &script)?;
    for factor in [10, 100] {
        let limit = trial.rng.choice(LIMITS).unwrap();
        let more = format!("(push 1)\n{}", enlarged(problem, factor, &mut trial.rng));
        run(solver, &more)?;
        script += &format!("{more}(set-option :rlimit {limit})\n(check-sat)\n(pop 1)\n");
        let before = (solver.resources_used(), ALLOCATIONS.get());
        solver.set_resource_limit(Some(limit));
        guarded(solver, Solver::check)?;
        solver.set_resource_limit(None);
        let (used, made) = (solver.resources_used() - before.0, ALLOCATIONS.get() - before.1);
        // Z3 takes the input and the lemmas in without a look at its limit.
        let allowed = 2 * limit + more.len() as u64 / 2;
        if used > allowed {
            return fault("overrun: work", format!("{used} units\n{script}"));
        }
        if made > ALLOCATIONS_OF_A_UNIT * allowed {
            return fault("overrun: uncounted work", format!("{made} allocations\n{script}"));
        }
        run(solver, "(pop 1)")?;
    }
    let answer = guarded(solver, Solver::check)?;
    trial.compare(&answer, "after checks that were cut short", &script).and(Ok(true))
}
