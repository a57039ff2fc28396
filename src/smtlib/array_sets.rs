//! Z3 writes sets as Boolean arrays. Its set operators are spelled out cell by cell on such arrays,
//! and its array operators are read on our finite sets wherever the result is finite.

use super::builtin::{Built, exactly};
use super::elaborate::Elaborator;
use super::spellings::{Builtin, Shorthand};
use crate::term::{Family, Mismatch, Op, SortId, SortKind, TermId, Terms};

/// The set of all bit-vectors of a width is written out, up to this width.
const WIDEST_LISTED: u32 = 8;

impl Elaborator<'_, '_> {
    /// `None` when the operator has its usual meaning on these arguments.
    pub(super) fn array_set_operator(
        &mut self,
        name: &str,
        builtin: Builtin,
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Option<Built> {
        let terms = &mut *self.terms;
        let Some(&first) = args.first() else {
            let is_array = matches!(terms.kind(wanted?), SortKind::Array(_, SortId::BOOL));
            return (name == "emptyset" && is_array)
                .then(|| Some(Ok(terms.make(Op::ConstArray, &[TermId::FALSE], wanted?))))?;
        };
        match (builtin, terms.kind(terms.sort(first))) {
            (Builtin::Op(Op::ConstArray, _), SortKind::Bool) if args.len() == 1 => {
                constant_set(terms, wanted?, first).map(Ok)
            }
            (Builtin::Op(op @ (Op::Select | Op::Store), _), SortKind::Set(element)) => {
                Some(on_finite_set(terms, op, element, args))
            }
            (_, SortKind::Array(index, SortId::BOOL)) => {
                cell_by_cell(terms, name, builtin, (self.depth as u32, index), args)
            }
            _ => None,
        }
    }
}

/// `((as const (Set E)) full)`, when that is sure to be finite.
fn constant_set(terms: &mut Terms, sort: SortId, full: TermId) -> Option<TermId> {
    let SortKind::Set(element) = terms.kind(sort) else { return None };
    let empty = terms.make(Op::Empty, &[], sort);
    if full == TermId::FALSE {
        return Some(empty);
    }
    let values: Vec<TermId> = match (terms.kind(element), terms.datatype(element)) {
        (SortKind::Bool, _) => vec![TermId::FALSE, TermId::TRUE],
        (SortKind::BitVec(width @ ..=WIDEST_LISTED), _) => {
            (0..1u32 << width).map(|value| terms.numeral(value.into(), element)).collect()
        }
        (_, Some(data)) if data.constructors.iter().all(|c| c.fields.is_empty()) => {
            let numbers = 0..data.constructors.len() as u32;
            numbers.map(|number| terms.make(Op::Construct(number), &[], element)).collect()
        }
        _ => return None,
    };
    let parts: Vec<_> = values.iter().map(|&x| terms.make(Op::Singleton, &[x], sort)).collect();
    let all = terms.apply(Op::Union, Family::Set, &parts).ok()?;
    Some(terms.make(Op::Ite, &[full, all, empty], sort))
}

fn on_finite_set(terms: &mut Terms, op: Op, element: SortId, args: &[TermId]) -> Built {
    let (set, x) = match op {
        Op::Select => exactly(args).map(|[set, x]| (set, x))?,
        _ => exactly(args).map(|[set, x, _]| (set, x))?,
    };
    let (x, sort) = (terms.coerce(x, element).ok_or(Mismatch::Sort(1, element))?, terms.sort(set));
    if op == Op::Select {
        return Ok(terms.make(Op::Member, &[x, set], SortId::BOOL));
    }
    let held = terms.coerce(args[2], SortId::BOOL).ok_or(Mismatch::Sort(2, SortId::BOOL))?;
    let single = terms.make(Op::Singleton, &[x], sort);
    let [with, without] = [Op::Union, Op::Minus].map(|op| terms.make(op, &[set, single], sort));
    Ok(terms.make(Op::Ite, &[held, with, without], sort))
}

fn cell_by_cell(
    terms: &mut Terms,
    name: &str,
    builtin: Builtin,
    (depth, index): (u32, SortId),
    args: &[TermId],
) -> Option<Built> {
    if !matches!(
        name,
        "union" | "intersection" | "setminus" | "complement" | "subset" | "set-has-size"
    ) {
        return None;
    }
    let x = terms.make(Op::Var(depth), &[], index);
    if let Builtin::Shorthand(Shorthand::HasSize) = builtin {
        return Some(exactly(args).and_then(|[set, size]| {
            let member = terms.make(Op::Select, &[set, x], SortId::BOOL);
            let count = terms.make(Op::Ite, &[member, TermId::ONE, TermId::ZERO], SortId::INT);
            let counts = terms.lambda(&[x], count);
            terms.apply(Op::HasSum, Family::Any, &[counts, size])
        }));
    }
    let sort = terms.sort(args[0]);
    if let Some(at) = args.iter().position(|&arg| terms.sort(arg) != sort) {
        return Some(Err(Mismatch::Sort(at, sort)));
    }
    let cells: Vec<_> =
        args.iter().map(|&a| terms.make(Op::Select, &[a, x], SortId::BOOL)).collect();
    let mut build = |op, args: &[TermId]| terms.apply(op, Family::Any, args);
    let cell = match builtin {
        Builtin::Op(Op::Union, _) => build(Op::Or, &cells),
        Builtin::Op(Op::Inter, _) => build(Op::And, &cells),
        Builtin::Op(Op::Minus, _) => exactly(&cells).and_then(|[kept, dropped]| {
            let outside = build(Op::Not, &[dropped])?;
            build(Op::And, &[kept, outside])
        }),
        Builtin::Op(Op::Subset, _) => {
            let body = exactly::<2>(&cells).and_then(|both| build(Op::Implies, &both));
            return Some(body.map(|body| terms.make(Op::Forall, &[x, body], SortId::BOOL)));
        }
        _ => build(Op::Not, &cells),
    };
    Some(cell.map(|cell| terms.lambda(&[x], cell)))
}
