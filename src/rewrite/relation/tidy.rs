//! Simplification that sees through tuples and nullable values, and leaves quantifiers as they are.

use crate::term::{Op, SortId, TermId, Terms, deep};

pub fn tidy(t: &mut Terms, op: Op, args: &[TermId], sort: SortId) -> TermId {
    let is_built = |t: &Terms, term: TermId| matches!(t.op(term), Op::Construct(_));
    match (op, args) {
        (Op::Forall | Op::Exists, &[.., body]) if t.is_closed(body) => body,
        (Op::Forall | Op::Exists, _) => t.make(op, args, sort),
        (Op::Is(_) | Op::Field(..), &[of]) => match (t.op(of), t.args(of)) {
            (Op::Ite, &[test, yes, no]) if is_built(t, yes) || is_built(t, no) => {
                let [yes, no] = [yes, no].map(|case| deep(|| tidy(t, op, &[case], sort)));
                t.ite(test, yes, no)
            }
            _ => t.simplify(op, args, sort),
        },
        (Op::Eq, &[a, b]) if a != b => {
            let is_tuple = t.columns(t.sort(a)).is_some();
            let (a, b) = match (is_built(t, a), is_built(t, b)) {
                (true, true) if t.op(a) == t.op(b) => (t.args(a).to_vec(), t.args(b).to_vec()),
                (true, _) | (_, true) if is_tuple => (columns(t, a), columns(t, b)),
                _ => return t.eq(a, b),
            };
            let same = a.into_iter().zip(b).map(|(a, b)| deep(|| tidy(t, op, &[a, b], sort)));
            let same: Vec<TermId> = same.collect();
            t.and(&same)
        }
        _ => t.simplify(op, args, sort),
    }
}

pub fn substitute(t: &mut Terms, term: TermId, pairs: &[(TermId, TermId)]) -> TermId {
    t.substitute_with(term, pairs, tidy)
}

/// The fields of a tuple.
pub fn columns(t: &mut Terms, row: TermId) -> Vec<TermId> {
    let sorts = t.columns(t.sort(row)).unwrap_or_default().to_vec();
    sorts.into_iter().zip(0..).map(|(sort, at)| tidy(t, Op::Field(0, at), &[row], sort)).collect()
}

pub fn tuple(t: &mut Terms, fields: &[TermId]) -> TermId {
    let sorts: Vec<SortId> = fields.iter().map(|&field| t.sort(field)).collect();
    let sort = t.tuple_sort(&sorts);
    t.make(Op::Construct(0), fields, sort)
}

/// Any value of a sort, with a term from `leaf` for each part that is no tuple.
pub fn any_value(
    t: &mut Terms,
    sort: SortId,
    leaf: &mut dyn FnMut(&mut Terms, SortId) -> TermId,
) -> TermId {
    let Some(sorts) = t.columns(sort).map(<[SortId]>::to_vec) else { return leaf(t, sort) };
    let fields: Vec<TermId> =
        sorts.into_iter().map(|part| deep(|| any_value(t, part, leaf))).collect();
    t.make(Op::Construct(0), &fields, sort)
}

/// Any value of a sort, and its new variables.
pub fn open_value(t: &mut Terms, sort: SortId) -> (TermId, Vec<TermId>) {
    let mut variables = Vec::new();
    let value = any_value(t, sort, &mut |t, sort| {
        variables.push(t.fresh_variable(sort));
        variables[variables.len() - 1]
    });
    (value, variables)
}
