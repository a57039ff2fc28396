//! Horn clauses without collections but arrays: Z3's Spacer, whose answers are checked as any others.

use crate::clauses::{Atom, System};
use crate::engine::{Found, Spacer, is_plain_operator, is_plain_sort};
use crate::rules::conjunction;
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Op, SortId, SymbolId, TermId, Terms};

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let (t, clauses) = (&*shop.t, &job.clauses.as_ref()?.reduced.system.clauses);
    let terms =
        t.post_order(&Vec::from_iter(clauses.iter().flat_map(|clause| clause.terms())), |_| true);
    let is_plain = terms.into_iter().all(|term| {
        is_plain_operator(t.op(term))
            && !matches!(t.op(term), Op::App(_))
            && is_plain_sort(t, t.sort(term))
    });
    (is_plain && shop.engines.command.is_none()).then(|| Offer::new(FULL_SHARE, Asking(None)))
}

struct Asking(Option<Spacer>);

/// A formula for each clause, and the predicates, with one more that stands for `false`.
fn rules(t: &mut Terms, system: &System) -> (Vec<TermId>, Vec<SymbolId>) {
    let mut symbols = Vec::from_iter(system.predicates.iter().map(|own| {
        let sorts = Vec::from_iter(own.parameters.iter().map(|&x| t.sort(x)));
        t.fresh_function("p", &sorts, SortId::BOOL)
    }));
    symbols.push(t.fresh_function("goal", &[], SortId::BOOL));
    let goal = Atom { predicate: system.predicates.len(), arguments: Vec::new() };
    let rules = system.clauses.iter().map(|clause| {
        let mut call = |atom: &Atom| t.app(symbols[atom.predicate], &atom.arguments);
        let (mut body, head) = (
            Vec::from_iter(clause.body.iter().map(&mut call)),
            call(clause.head.as_ref().unwrap_or(&goal)),
        );
        body.extend(&clause.constraints);
        let sides = [conjunction(t, &body), head];
        let rule = t.make(Op::Implies, &sides, SortId::BOOL);
        t.universal_closure(rule)
    });
    (rules.collect(), symbols)
}

/// A tree of clauses root first, from the same breadth first.
fn root_first(system: &System, by_breadth: &[usize]) -> Option<Vec<usize>> {
    let (mut first_child, mut next) = (Vec::new(), 1);
    for &clause in by_breadth {
        first_child.push(next);
        next += system.clauses.get(clause)?.body.len();
    }
    let (mut tree, mut stack) = (Vec::new(), vec![0]);
    while let Some(at) = stack.pop() {
        let (clause, first) =
            (*by_breadth.get(at)?, Some(first_child[at]).filter(|&own| own > at)?);
        tree.push(clause);
        stack.extend((first..first + system.clauses[clause].body.len()).rev());
    }
    Some(tree)
}

impl Worker for Asking {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let problem = job.clauses.as_mut().ok_or_else(exhausted)?;
        let spacer = match &mut self.0 {
            Some(spacer) => spacer,
            None => {
                let (rules, symbols) = rules(shop.t, &problem.reduced.system);
                self.0.insert(Spacer::start(shop.t, &rules, symbols, problem.tuning, shop.budget)?)
            }
        };
        let Some(found) = spacer.resume(shop.t, grant.units, shop.budget)? else { return Ok(None) };
        let system = problem.reduced.system.clone();
        let outcome = match found {
            Found::Derivation(rules) => problem.conclude_unsafe(
                shop,
                &system,
                &root_first(&system, &rules).ok_or_else(exhausted)?,
            )?,
            Found::Invariants(functions) => {
                let each = functions.into_iter().zip(&system.predicates);
                let invariants = Vec::from_iter(
                    each.map(|(function, own)| shop.t.beta(function, &own.parameters)),
                );
                problem.conclude_safe(shop, &invariants)?
            }
        };
        outcome.ok_or_else(exhausted).map(Some)
    }
}
