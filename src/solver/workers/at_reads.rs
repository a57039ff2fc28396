//! A universal whose variable is a parameter of a total, as in "each row adds up to its entry", lies outside the
//! fragments. Its instances at the indices that the problem reads do not, and often refute it.

use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Outcome, Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Map, Op, OrderedSet, SortId, TermId, Terms, deep};
use crate::tuning::MOST_INSTANCES_AT_READS;

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let (t, assertions) = (&mut *shop.t, job.query.all());
    let is_wanted = |term: TermId| {
        matches!(t.op(term), Op::Forall | Op::Exists) && !parameters(t, term).is_empty()
    };
    if !t.post_order(&assertions, |_| true).into_iter().any(is_wanted) {
        return None;
    }
    let mut points = OrderedSet::default();
    let witnessed = weakened(t, &assertions, &mut |t, quantifier, is_universal| {
        let (body, bound) =
            t.args(quantifier).split_last().map(|(body, bound)| (*body, bound.to_vec()))?;
        let pairs = Vec::from_iter(
            bound
                .iter()
                .filter(|_| !is_universal)
                .map(|&x| (x, t.fresh_input("witness", t.sort(x)))),
        );
        points.extend(pairs.iter().map(|pair| pair.1));
        (!is_universal).then(|| vec![t.substitute(body, &pairs)])
    });
    for term in t.post_order(&witnessed, |_| true) {
        points.extend(match (t.op(term), t.args(term)) {
            (Op::Select | Op::Store | Op::VecGet, &[_, at, ..])
            | (Op::Member | Op::Count | Op::Singleton | Op::Copies, &[at, ..]) => Some(at),
            _ => None,
        });
    }
    let instances = weakened(t, &witnessed, &mut |t, quantifier, is_universal| {
        let x = *parameters(t, quantifier).first().filter(|_| is_universal)?;
        let rest = Vec::from_iter(t.args(quantifier).iter().copied().filter(|&own| own != x));
        let body = if let [body] = rest[..] {
            body
        } else {
            t.make(t.op(quantifier), &rest, SortId::BOOL)
        };
        let at = points.iter().copied().filter(|&own| t.is_closed(own) && t.sort(own) == t.sort(x));
        let at = Vec::from_iter(
            at.take(MOST_INSTANCES_AT_READS >> (parameters(t, quantifier).len() - 1).min(4)),
        );
        Some(at.into_iter().map(|point| t.substitute(body, &[(x, point)])).collect())
    });
    (instances != assertions).then(|| Offer::new(FULL_SHARE, Instances(instances)))
}

/// The variables of a quantifier on which a total within it depends.
fn parameters(t: &Terms, quantifier: TermId) -> Vec<TermId> {
    let Some((&body, bound)) = t.args(quantifier).split_last() else { return Vec::new() };
    let summed =
        Vec::from_iter(t.post_order(&[body], |part| !t.is_closed(part)).into_iter().filter_map(
            |part| match t.op(part) {
                Op::HasSum => Some(t.args(part)[0]),
                Op::Card | Op::Sum | Op::ArraySum | Op::ArrayCount | Op::VecSum => Some(part),
                _ => None,
            },
        ));
    bound.iter().copied().filter(|&x| summed.iter().any(|&total| t.mentions(total, x))).collect()
}

/// For a quantifier, and whether it speaks of all values where it stands: some instances of its body to stand for it.
type Instantiate<'a> = dyn FnMut(&mut Terms, TermId, bool) -> Option<Vec<TermId>> + 'a;

/// Formulas that have a model if these have, when an existential gets new constants and a universal any terms.
fn weakened(t: &mut Terms, formulas: &[TermId], instantiate: &mut Instantiate) -> Vec<TermId> {
    let done = &mut Map::default();
    formulas.iter().map(|&own| weaken(t, (own, true), instantiate, done)).collect()
}

fn weaken(
    t: &mut Terms,
    (formula, holds): (TermId, bool),
    instantiate: &mut Instantiate,
    done: &mut Map<(TermId, bool), TermId>,
) -> TermId {
    if let Some(&known) = done.get(&(formula, holds)) {
        return known;
    }
    let (op, parts) = match t.op(formula) {
        op @ (Op::Not | Op::And | Op::Or | Op::Implies) => (op, t.args(formula).to_vec()),
        Op::Patterns => (Op::And, t.args(formula)[..1].to_vec()),
        op @ (Op::Forall | Op::Exists) => {
            match instantiate(t, formula, (op == Op::Forall) == holds) {
                Some(instances) if op == Op::Forall => {
                    (Op::And, [instances, vec![TermId::TRUE]].concat())
                }
                Some(instances) => (Op::Or, [instances, vec![TermId::FALSE]].concat()),
                None => return formula,
            }
        }
        _ => return formula,
    };
    let parts = Vec::from_iter(parts.into_iter().enumerate().map(|(at, part)| {
        let is_denied = op == Op::Not || op == Op::Implies && at == 0;
        deep(|| weaken(t, (part, holds != is_denied), instantiate, done))
    }));
    let weaker = t.make(op, &parts, SortId::BOOL);
    done.insert((formula, holds), weaker);
    weaker
}

struct Instances(Vec<TermId>);

impl Worker for Instances {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        match shop.attempt(grant.units, |shop| Ok(shop.solve_apart(&self.0)))? {
            Outcome::Unsat(_) => Ok(Some(Outcome::Unsat((0..job.query.tracked.len()).collect()))),
            Outcome::Unknown(reason @ crate::budget::Reason::Resources) => Err(reason),
            _ => Err(exhausted()),
        }
    }
}
