//! Horn clauses: guesses ever more about each predicate, and keeps what is inductive.

use crate::budget::Reason;
use crate::clauses::System;
use crate::solver::guess::Breadth::{self, Simple, Stated, Wide};
use crate::solver::horn::{
    Calls, Problem, Pruned, Pruner, Stage, Words, presented, shorten, tables, vocabulary,
};
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Op, SortId, TermId};
use crate::tuning::{CHECKING_EFFORT, CLASSES_IN_SKETCH};

struct Guesses {
    /// Each with the number of classes that explain totals, the next last.
    untried: Vec<(Breadth, usize)>,
    ground: Option<(Calls, System, Vec<Words>)>,
    pruner: Option<Pruner>,
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let share = if job.clauses.as_ref()?.has_collections(shop.t) {
        3 * FULL_SHARE / 2
    } else {
        FULL_SHARE / 8
    };
    let mut untried = vec![
        (Wide, CLASSES_IN_SKETCH),
        (Wide, 0),
        (Simple, CLASSES_IN_SKETCH),
        (Simple, 0),
        (Stated, 0),
    ];
    // Sizes of sets are there to be compared.
    let mut parameters =
        job.clauses.as_ref()?.reduced.system.predicates.iter().flat_map(|own| &own.parameters);
    if parameters.any(|&x| shop.t.is_set(x)) {
        untried.retain(|&(breadth, classes)| breadth == Stated || classes > 0);
    }
    Some(Offer::new(share, Guesses { untried, ground: None, pruner: None }))
}

impl Worker for Guesses {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let problem = job.clauses.as_mut().ok_or_else(exhausted)?;
        let end = shop.budget.work_done().saturating_add(grant.units);
        let (calls, system, words) = self.ground.get_or_insert_with(|| {
            let paths = problem.paths(shop.t);
            let calls = Calls::of(&paths);
            let system = calls.with_starts(shop.t, &paths);
            let words = vocabulary(shop.t, &system);
            (calls, system, words)
        });
        while shop.budget.work_done() < end {
            let mut pruner = match self.pruner.take() {
                Some(pruner) => pruner,
                None => {
                    let (breadth, classes) = self.untried.pop().ok_or_else(exhausted)?;
                    let each = system.predicates.iter().zip(&*words);
                    let tables = each
                        .map(|(own, words)| tables(shop.t, &own.parameters, words, breadth))
                        .collect();
                    let mut pruner = Pruner::new(Stage::new(shop.t, system, classes), tables);
                    let paths = problem.paths(shop.t);
                    pruner.plan_samples(shop.t, &paths, |at| calls.starts.contains_key(&at));
                    pruner
                }
            };
            pruner.pause = end;
            match pruner.step(shop)? {
                None => self.pruner = Some(pruner),
                Some(Pruned::Open(goal)) => {
                    problem.findings.open_goal = system.clauses[goal].origin[0];
                    let is_enough = !pruner.stage.sketch.has_totals();
                    self.untried.pop_if(|(_, classes)| *classes > 0 && is_enough);
                }
                Some(Pruned::Safe) => {
                    if let Some(outcome) = conclude(problem, shop, calls, &mut pruner)? {
                        return Ok(Some(outcome));
                    } else if pruner.stage.classes == CLASSES_IN_SKETCH {
                        // Too few classes may have hidden a countermodel.
                        pruner.stage.classes *= 2;
                        pruner.begin_again();
                        self.pruner = Some(pruner);
                    }
                }
            }
        }
        Ok(None)
    }
}

fn conclude(
    problem: &mut Problem,
    shop: &mut Workshop,
    calls: &Calls,
    pruner: &mut Pruner,
) -> Turn {
    let facts = shorten(shop, pruner)?;
    let mut invariants = Vec::from_iter(facts.iter().map(|own| presented(shop.t, own)));
    for (&called, &start) in &calls.starts {
        if invariants[start] != TermId::TRUE {
            invariants[called] =
                shop.t.make(Op::Implies, &[invariants[start], invariants[called]], SortId::BOOL);
        }
    }
    invariants.truncate(problem.reduced.system.predicates.len());
    match shop.attempt(CHECKING_EFFORT, |shop| problem.conclude_safe(shop, &invariants)) {
        Err(Reason::Resources | Reason::Incomplete(_)) => Ok(None),
        turn => turn,
    }
}
