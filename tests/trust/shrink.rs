//! Makes a problem smaller for as long as it shows the same fault.

use crate::problem::Problem;
use crate::sexp::Sexp;

/// Smaller terms that might stand in for `term`. Those of another sort are refused by the solver.
fn simpler(term: &Sexp) -> Vec<Sexp> {
    let (op, args) = term.parts();
    let first_operand = match op {
        "_" | "as" | "at" => return Vec::new(),
        "forall" | "exists" | "lambda" | "set.comprehension" => 2,
        _ => 1,
    };
    let mut candidates = Vec::new();
    if first_operand == 1 && !args.is_empty() {
        candidates.extend(args.iter().cloned());
        candidates.extend(args.iter().flat_map(|arg| arg.parts().1).cloned());
        candidates.extend(["0", "true", "false"].map(Sexp::atom));
    }
    for (place, item) in term.items().iter().enumerate().skip(first_operand) {
        let with = |part: &[Sexp]| {
            Sexp::List([&term.items()[..place], part, &term.items()[place + 1..]].concat().into())
        };
        if args.len() > 2 {
            candidates.push(with(&[]));
        }
        candidates.extend(simpler(item).into_iter().map(|smaller| with(&[smaller])));
    }
    candidates
}

/// With `whole_assertions`, no assertion is changed: stretching and shifting rest on their form.
pub fn shrink(
    mut problem: Problem,
    whole_assertions: bool,
    fails: &mut dyn FnMut(&Problem) -> bool,
) -> Problem {
    loop {
        let before = problem.assertions.clone();
        for place in (0..problem.assertions.len()).rev() {
            let mut shorter = problem.clone();
            shorter.assertions.remove(place);
            if fails(&shorter) {
                problem = shorter;
            }
        }
        for place in (0..problem.assertions.len()).filter(|_| !whole_assertions) {
            let mut next = 0;
            let mut candidates = simpler(&problem.assertions[place]);
            while let Some(candidate) = candidates.get(next) {
                let mut smaller = problem.clone();
                smaller.assertions[place] = candidate.clone();
                if fails(&smaller) {
                    candidates = simpler(&smaller.assertions[place]);
                    problem = smaller;
                } else {
                    next += 1;
                }
            }
        }
        if problem.assertions == before {
            // A set that is declared, though never mentioned, still bounds the universe.
            let pruned = problem.clone().prune();
            return if fails(&pruned) { pruned } else { problem };
        }
    }
}
