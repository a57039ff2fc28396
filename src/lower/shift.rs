//! Cells that move. `Σ a[x + k]` over `lo..hi` is `Σ a[x]` over `lo + k..hi + k`, and likewise for
//! `a[k - x]`, for images and for universals. So a form is cut into pieces in which its variable has
//! one shift, and a change of variable removes that. What still mixes shifts is left to laws.
//! `advice` picks the cuts and the shifts.

use super::Lowering;
use super::total::{Binder, Range, Summed};
use crate::simplify::{Guard, Shift};
use crate::term::{Int, Linear, Op, SortId, TermId, Terms, deep};
use crate::tuning::{MOST_PIECES, SHORT_RANGE};

/// A term that stands for another where some literals hold.
struct Piece {
    given: Vec<TermId>,
    body: TermId,
}

/// A clause about one variable: the bounds that its guards put on it, and its other literals.
pub struct Guarded {
    /// Inclusive.
    pub lows: Vec<TermId>,
    /// Exclusive.
    pub highs: Vec<TermId>,
    pub others: Vec<TermId>,
}

impl Terms {
    /// `term` after the change of variable that is advised, if that is one: the offset must not move with `x`.
    fn anchored(
        &mut self,
        term: TermId,
        x: TermId,
        variables: &[TermId],
    ) -> Option<(Shift, TermId)> {
        let shift = self.anchor(term, x, variables)?;
        let is_fixed =
            self.fits(shift.offset, SortId::INT, term) && !self.mentions(shift.offset, x);
        (is_fixed && self.sort(x) == SortId::INT).then(|| (shift, shift.remove(self, x, term)))
    }

    /// Whether a term has a sort, and no free variable but those of another.
    fn fits(&self, term: TermId, sort: SortId, other: TermId) -> bool {
        self.sort(term) == sort && self.free(term).iter().all(|&x| self.mentions(other, x))
    }

    /// Writes each comparison of variables in one way, so that equal pieces are one term.
    fn with_plain_guards(&mut self, term: TermId) -> TermId {
        self.rewrite_open(term, |t, atom| match (t.op(atom), t.free(atom), t.args(atom)) {
            (Op::Le, &[x], _) => match t.guard_on(x, atom)? {
                Guard::Below(cut) => Some(t.lt(x, cut)),
                Guard::AtLeast(cut) => Some(t.le(cut, x)),
                Guard::Is(_) => None,
            },
            (Op::Le, &[x, y], &[a, b]) if t.sort(a) == SortId::INT => {
                let gap = Linear::difference(t, a, b);
                let is = |p, q| gap.monomials == Linear::difference(t, p, q).monomials;
                let (p, q) = [(x, y), (y, x)].into_iter().find(|&(p, q)| is(p, q))?;
                match u8::try_from(&gap.constant).ok()? {
                    0 => Some(t.le(p, q)),
                    1 => Some(t.lt(p, q)),
                    _ => None,
                }
            }
            _ => None,
        })
    }

    /// Sorts the literals of a clause by what they say of `x`. Bounds mention no variable.
    pub fn guarded(&mut self, x: TermId, body: TermId) -> Guarded {
        let mut clause = Guarded { lows: Vec::new(), highs: Vec::new(), others: Vec::new() };
        for part in self.disjuncts(body) {
            match self.guard_on(x, part) {
                Some(Guard::Below(cut)) if self.is_closed(cut) => clause.lows.push(cut),
                Some(Guard::AtLeast(cut)) if self.is_closed(cut) => clause.highs.push(cut),
                _ => clause.others.push(part),
            }
        }
        clause
    }
}

impl Lowering {
    /// Cuts `whole` until each variable has one shift in each piece, or no atom is left to cut by.
    fn pieces(&mut self, t: &mut Terms, whole: Piece, variables: &[TermId]) -> Option<Vec<Piece>> {
        let (mut open, mut pieces) = (vec![whole], Vec::new());
        while let Some(Piece { given, body }) = open.pop() {
            if open.len() + pieces.len() > MOST_PIECES {
                return None;
            }
            let body = self.pruned(t, body, &given);
            let atom = variables.iter().find_map(|&x| {
                let is_mixed = t.shifts(body, x, variables).len() > 1;
                is_mixed.then(|| t.deciding_atom(body, x, variables))?
            });
            let Some(atom) = atom.filter(|&atom| t.fits(atom, SortId::BOOL, body)) else {
                pieces.push(Piece { given, body });
                continue;
            };
            for holds in [false, true] {
                let literal = if holds { atom } else { t.not(atom) };
                let value = TermId::of_bool(holds);
                let body = t.rewrite_open(body, |_, part| (part == atom).then_some(value));
                if self.pruned(t, literal, &given) != TermId::FALSE {
                    open.push(Piece { given: [&given[..], &[literal]].concat(), body });
                }
            }
        }
        Some(pieces)
    }

    /// A total with shifted reads, as totals without them.
    pub(super) fn shifted_total(
        &mut self,
        t: &mut Terms,
        (x, range, y): Binder,
        summand: TermId,
    ) -> Option<Summed> {
        let shifts = t.shifts(summand, x, &[x]);
        if shifts.len() < 2 {
            let (shift, moved) = t.anchored(summand, x, &[x])?;
            let range = range.map(|range| shift.range(t, range));
            return Some(self.peel(t, (x, range, y), moved));
        }
        let (mut values, mut finite) = (vec![(Int::ONE, t.zero_of(t.sort(summand)))], Vec::new());
        for (factor, range, summand) in self.parts_of_total(t, (x, range, y), summand)? {
            let part = deep(|| self.peel(t, (x, range, y), summand));
            values.push((factor, part.value));
            finite.push(part.finite);
        }
        Some(Summed { value: t.combination(values), finite: t.and(&finite) })
    }

    /// The totals that one with several shifts is the sum of, each after its factor.
    pub fn parts_of_total(
        &mut self,
        t: &mut Terms,
        (x, range, y): Binder,
        summand: TermId,
    ) -> Option<Vec<(Int, Option<Range>, TermId)>> {
        // The guards in front stay out of the cutting, since each piece gets them back.
        let (mut given, mut body) = (Vec::new(), summand);
        if let Some((condition, value)) = t.as_guarded(summand) {
            let parts = t.conjuncts(condition);
            let is_guard = |part: &TermId| {
                !t.mentions(*part, x)
                    || t.shifts(*part, x, &[x]).is_empty()
                        && y.is_none_or(|y| !t.mentions(*part, y))
            };
            let others: Vec<TermId>;
            (given, others) = parts.into_iter().partition(is_guard);
            let condition = t.and(&others);
            body = t.when(condition, value);
        }
        let own = given.len();
        given.extend(range.into_iter().flat_map(|(lo, hi)| [t.le(lo, x), t.lt(x, hi)]));
        let known = given.len();
        let mut pieces = self.pieces(t, Piece { given, body }, &[x])?;
        if let [only] = &pieces[..]
            && only.body == body
        {
            // Parts of a sum over all integers may be infinite where the whole is not.
            if t.op(body) != Op::Add || range.is_none() {
                return None;
            }
            let part = |&body: &TermId| Piece { given: only.given.clone(), body };
            pieces = t.args(body).iter().map(part).collect();
        }
        let part = |Piece { mut given, body }: Piece| {
            given.drain(own..known);
            let (range, condition) = self.narrowed(t, x, range, &given);
            let summand = t.when(condition, body);
            let (factor, summand) = without_factor(t, summand);
            (factor, range, summand)
        };
        Some(pieces.into_iter().map(part).collect())
    }

    /// The part of a range where some literals hold, and those of them that it does not account for.
    fn narrowed(
        &self,
        t: &mut Terms,
        x: TermId,
        mut range: Option<Range>,
        literals: &[TermId],
    ) -> (Option<Range>, TermId) {
        let mut others = Vec::new();
        for &literal in literals {
            match (t.guard_on(x, literal), &mut range) {
                (Some(Guard::AtLeast(cut)), Some((lo, _))) => *lo = self.in_order(t, *lo, cut).1,
                (Some(Guard::Below(cut)), Some((_, hi))) => *hi = self.in_order(t, *hi, cut).0,
                _ => others.push(literal),
            }
        }
        (range, t.and(&others))
    }

    /// A closed universal with shifted reads, as an equivalent formula that has fewer of them.
    pub fn shifted_universal(
        &mut self,
        t: &mut Terms,
        variables: &[TermId],
        body: TermId,
    ) -> Option<TermId> {
        let is_shifted =
            |&x: &TermId| t.shifts(body, x, variables).iter().any(|&s| s != Shift::NONE);
        if !variables.iter().any(is_shifted) {
            return None;
        }
        let (mut given, mut others) = (Vec::new(), Vec::new());
        for part in t.disjuncts(body) {
            let is_guard = |&x: &TermId| t.shifts(part, x, variables).is_empty();
            match variables.iter().all(is_guard) {
                true => given.push(t.not(part)),
                false => others.push(part),
            }
        }
        let claim = t.or(&others);
        let pieces = self.pieces(t, Piece { given, body: claim }, variables)?;
        let mut is_better = pieces.len() != 1 || pieces[0].body != claim;
        let mut universals = Vec::new();
        for Piece { given, body } in pieces {
            let guard = t.and(&given);
            let mut body = t.implies(guard, body);
            for &x in variables {
                if let Some((_, moved)) = t.anchored(body, x, variables) {
                    (body, is_better) = (moved, true);
                }
            }
            let body = self.pruned(t, body, &[]);
            let body = t.with_plain_guards(body);
            universals.push(short_ranges_written_out(t, variables, body));
        }
        is_better.then(|| t.and(&universals))
    }
}

/// `k * e` as `k` and `e`.
fn without_factor(t: &Terms, term: TermId) -> (Int, TermId) {
    match (t.op(term), t.args(term)) {
        (Op::Mul, &[first, rest]) if let Some(factor) = t.as_int(first) => (factor.clone(), rest),
        _ => (Int::ONE, term),
    }
}

/// `∀variables. body`, without a variable that its guards leave a few values.
fn short_ranges_written_out(t: &mut Terms, variables: &[TermId], body: TermId) -> TermId {
    for &x in variables {
        let Guarded { lows, highs, .. } = t.guarded(x, body);
        for (&lo, &hi) in lows.iter().flat_map(|lo| highs.iter().map(move |hi| (lo, hi))) {
            let distance = t.minus(hi, lo);
            let cells = t.as_int(distance).and_then(|cells| i64::try_from(cells).ok());
            let Some(cells) = cells.filter(|&cells| cells <= SHORT_RANGE.into()) else { continue };
            let case = |step: i64| {
                let index = t.offset(lo, step);
                let case = t.instantiate(body, &[(x, index)]);
                t.forall(variables, case)
            };
            let cases: Vec<TermId> = (0..cells).map(case).collect();
            return t.and(&cases);
        }
    }
    t.forall(variables, body)
}
