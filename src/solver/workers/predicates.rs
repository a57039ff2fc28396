//! A refutation of a problem about relations by the engine's own instantiation, with induction along
//! closures from the second turn on. A collection becomes a predicate on the columns of its rows, which
//! makes a good trigger. Any other term that the engine has no meaning for becomes an unknown, so only
//! `unsat` carries over.

use std::rc::Rc;

use super::handing::{hand_over, switched};
use super::rewritten::relational;
use crate::engine::{Mode, is_plain_operator};
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::relations::Problem;
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Map, Op, SortId, SortKind, SymbolId, TermId, Terms, deep};
use crate::tuning::MOST_FOR_ROWS;

struct Refutation {
    problem: Rc<Problem>,
    inducts: bool,
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let problem = relational(job, shop).filter(|own| !own.rewritten.is_false())?;
    let worker = Refutation { problem, inducts: false };
    Some(Offer { most: MOST_FOR_ROWS, ..Offer::new(FULL_SHARE / 4, worker) })
}

impl Worker for Refutation {
    fn resume(&mut self, _: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        shop.count("relations-handed-over", 1);
        let rewritten = &self.problem.rewritten;
        let inducts = std::mem::replace(&mut self.inducts, true);
        let (switches, guarded) = switched(shop.t, &rewritten.tracked);
        let inductions = if inducts { &rewritten.inductions[..] } else { &[] };
        let (mut formulas, mut predicates) = (
            [&rewritten.assertions, &rewritten.hints, inductions, &guarded].concat(),
            Predicates::default(),
        );
        formulas.iter_mut().for_each(|formula| *formula = predicates.translate(shop.t, *formula));
        let mut engine = shop.engines.open(Mode::Quantified)?;
        match hand_over(shop, &mut *engine, &formulas, &switches, grant.units)? {
            None if inducts || rewritten.inductions.is_empty() => Err(exhausted()),
            outcome => Ok(outcome),
        }
    }
}

#[derive(Default)]
struct Predicates {
    done: Map<TermId, TermId>,
    symbols: Map<(Op, TermId), SymbolId>,
}

/// Appends the parts of a value that are no tuples.
fn leaves(t: &mut Terms, value: TermId, found: &mut Vec<TermId>) {
    let Some(sorts) = t.columns(t.sort(value)).map(<[SortId]>::to_vec) else {
        return found.push(value);
    };
    for (sort, at) in sorts.into_iter().zip(0..) {
        let field = t.simplify(Op::Field(0, at), &[value], sort);
        deep(|| leaves(t, field, found));
    }
}

impl Predicates {
    fn translate(&mut self, t: &mut Terms, term: TermId) -> TermId {
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        let translated = deep(|| self.node(t, term));
        self.done.insert(term, translated);
        translated
    }

    /// A function of the free variables of `of`, and of `columns`.
    fn unknown(
        &mut self,
        t: &mut Terms,
        (op, of): (Op, TermId),
        columns: &[TermId],
        sort: SortId,
    ) -> TermId {
        let args = [t.free(of), columns].concat();
        let sorts: Vec<SortId> = args.iter().map(|&arg| t.sort(arg)).collect();
        let symbol = *self
            .symbols
            .entry((op, of))
            .or_insert_with(|| t.fresh_function("relation", &sorts, sort));
        t.app(symbol, &args)
    }

    fn node(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, mut args) = (t.op(term), t.args(term).to_vec());
        let is_number = |sort| matches!(sort, SortId::INT | SortId::REAL);
        match (op, &args[..]) {
            (Op::Member | Op::Count, &[x, of]) if matches!(t.kind(t.sort(of)), SortKind::Set(row) | SortKind::Bag(row) if row == t.sort(x)) =>
            {
                let (x, mut columns) = (self.translate(t, x), Vec::new());
                leaves(t, x, &mut columns);
                let member = self.unknown(t, (Op::Member, of), &columns, SortId::BOOL);
                if op == Op::Member {
                    return member;
                }
                let count = self.unknown(t, (Op::Count, of), &columns, SortId::INT);
                let count = t.greater_of(TermId::ONE, count);
                t.when(member, count)
            }
            _ if !is_plain_operator(op)
                || matches!(op, Op::Le | Op::Lt) && !is_number(t.sort(args[0])) =>
            {
                self.unknown(t, (Op::Nth, term), &[], t.sort(term))
            }
            _ => {
                args.iter_mut().for_each(|arg| *arg = self.translate(t, *arg));
                t.make(op, &args, t.sort(term))
            }
        }
    }
}
