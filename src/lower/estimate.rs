//! What can be seen of a summand without solving: that it vanishes far out, or is never negative.

use super::Lowering;
use crate::simplify::Guard;
use crate::term::{BvOp, Int, Linear, Op, Size, SortId, TermId, Terms};

impl Lowering {
    /// Whether the summand is visibly zero wherever sparse cells are, beyond all guards.
    pub fn vanishes_far_out(&self, t: &mut Terms, x: TermId, summand: TermId) -> bool {
        matches!(t.size(t.sort(x)), Size::Finite(_) | Size::Vast)
            || [false, true]
                .into_iter()
                .all(|above| self.far_out(t, x, summand, Some(above)) == TermId::ZERO)
    }

    /// A term at a point whose sparse cells are zero, that equals no ground term, and if `above` is
    /// given, lies above or below all cuts.
    pub fn far_out(&self, t: &mut Terms, x: TermId, term: TermId, above: Option<bool>) -> TermId {
        t.rewrite_open(term, |t, part| match t.op(part) {
            Op::App(_) if self.is_sparse_at(t, part, x) => Some(t.zero_like(part)),
            Op::Eq | Op::Le if t.free(part) == [x] => match t.guard_on(x, part)? {
                Guard::Is(_) => Some(TermId::FALSE),
                Guard::Below(_) => Some(TermId::of_bool(!above?)),
                Guard::AtLeast(_) => Some(TermId::of_bool(above?)),
            },
            _ => None,
        })
    }

    /// Whether `cell` is zero at all but finitely many `x`.
    pub fn is_sparse_at(&self, t: &Terms, cell: TermId, x: TermId) -> bool {
        let on_x_alone = |(&last, others): (&TermId, &[TermId])| {
            last == x && others.iter().all(|&a| t.is_closed(a))
        };
        self.names.role_of(t, cell).is_sparse() && t.args(cell).split_last().is_some_and(on_x_alone)
    }

    /// Whether a term is visibly never negative.
    pub fn is_natural(&self, t: &Terms, term: TermId) -> bool {
        let is_branching =
            |part: TermId| matches!(t.op(part), Op::Ite | Op::Add) && !is_length(t, part);
        t.post_order(&[term], |part| t.sort(part) == SortId::INT && is_branching(part))
            .into_iter()
            .flat_map(|part| t.args(part).iter().copied().filter(|&arg| t.sort(arg) == SortId::INT))
            .chain([term])
            .all(|leaf| {
                is_branching(leaf)
                    || is_length(t, leaf)
                    || t.op(leaf) == Op::Bv(BvOp::ToNat)
                    || self.names.role_of(t, leaf).is_natural()
                    || t.as_int(leaf).is_some_and(|value| *value >= Int::ZERO)
            })
    }
}

/// Whether a term is `ite(a <= b, b - a, 0)`.
fn is_length(t: &Terms, term: TermId) -> bool {
    let (Op::Ite, &[condition, distance, TermId::ZERO]) = (t.op(term), t.args(term)) else {
        return false;
    };
    let (Op::Le, &[a, b]) = (t.op(condition), t.args(condition)) else { return false };
    let mut gap = Linear::difference(t, b, a);
    gap.add(t, distance, &Int::NEG_ONE);
    gap.merge();
    gap.monomials.is_empty() && gap.constant.is_zero()
}
