//! Formulas for the engine's own instantiation. A collection becomes a predicate on the columns of its
//! rows, which makes a good trigger. Any other term that the engine has no meaning for becomes an
//! unknown, so only `unsat` carries over.

use crate::engine::is_plain_operator;
use crate::term::{Map, Op, SortId, SortKind, SymbolId, TermId, Terms, deep};

#[derive(Default)]
pub struct Predicates {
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
    pub fn translate(&mut self, t: &mut Terms, term: TermId) -> TermId {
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
