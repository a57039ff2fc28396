//! Totals of integers and of reals. Writes and single elements are taken out of a total one at a time,
//! `Σ store(a, i, v) = Σ a - a[i] + v`, so that what remains speaks of leaves alone.

use super::Lowering;
use super::names::{Key, Role};
use crate::simplify::Guard;
use crate::term::{Linear, Op, Set, Size, SortId, TermId, Terms, deep};
use crate::tuning::{FEW_LITERALS, SHORT_RANGE};

/// Half-open.
pub type Range = (TermId, TermId);

#[derive(Clone, Copy, Debug)]
pub struct Summed {
    pub value: TermId,
    pub finite: TermId,
}

/// The variable and range of a total, and the image variable when the total is an image's count.
pub type Binder = (TermId, Option<Range>, Option<TermId>);

impl Lowering {
    pub fn total(
        &mut self,
        t: &mut Terms,
        x: TermId,
        range: Option<Range>,
        summand: TermId,
    ) -> Summed {
        let summand = self.within_range(t, x, range, summand);
        self.peel(t, (x, range, None), summand)
    }

    /// The same for a summand that may hold its own range.
    pub fn total_of(&mut self, t: &mut Terms, x: TermId, summand: TermId) -> Summed {
        match confined(t, x, summand) {
            Some((range, inner)) => self.total(t, x, Some(range), inner),
            None => self.total(t, x, None, summand),
        }
    }

    /// `Op::Prefix` of a summand in the first integer variable, and no other.
    pub fn prefix(&mut self, t: &mut Terms, summand: TermId, bound: TermId) -> TermId {
        let x = t.variable(SortId::INT, &[]);
        let key = Key::Prefix(t.lambda(&[x], summand));
        let symbol = self.names.symbol(t, key, &[SortId::INT], t.sort(summand));
        t.app(symbol, &[bound])
    }

    /// The summand without the tests that its range settles.
    pub fn within_range(
        &self,
        t: &mut Terms,
        x: TermId,
        range: Option<Range>,
        summand: TermId,
    ) -> TermId {
        let Some((lo, hi)) = range.filter(|_| self.traits.has_tested_reads) else {
            return summand;
        };
        let inside = t.within(lo, x, hi);
        self.pruned(t, summand, &[inside])
    }

    pub(super) fn peel(&mut self, t: &mut Terms, binder: Binder, summand: TermId) -> Summed {
        if let Some(&known) = self.totals.get(&(binder, summand)) {
            return known;
        }
        let total = deep(|| self.peel_once(t, binder, summand));
        self.totals.insert((binder, summand), total);
        total
    }

    fn peel_once(&mut self, t: &mut Terms, binder: Binder, summand: TermId) -> Summed {
        let ((x, range, _), zero) = (binder, t.zero_of(t.sort(summand)));
        let finite = |value: TermId| Summed { value, finite: TermId::TRUE };
        if let Some((condition, cases)) =
            fixed_choice(t, binder, summand).or_else(|| written_row(t, binder, summand))
        {
            let [yes, no] = cases.map(|(binder, summand)| self.peel(t, binder, summand));
            return Summed {
                value: t.ite(condition, yes.value, no.value),
                finite: t.ite(condition, yes.finite, no.finite),
            };
        }
        if !t.mentions(summand, x) {
            let points = match (range, t.size(t.sort(x))) {
                _ if summand == zero => Some(TermId::ZERO),
                (Some((lo, hi)), _) => Some(t.length(lo, hi)),
                (_, Size::Finite(size)) => Some(t.int(size)),
                (_, Size::Infinite) => {
                    return Summed { value: zero, finite: t.eq(summand, zero) };
                }
                _ => None,
            };
            if let Some(points) = points {
                return finite(t.product(summand, points));
            }
        }
        let inside =
            |t: &mut Terms, at: TermId| range.map_or(TermId::TRUE, |(lo, hi)| t.within(lo, at, hi));
        let literals = literal_exceptions(t, x, summand);
        if literals.len() > FEW_LITERALS {
            let elsewhere = without(t, summand, &literals);
            let rest = self.peel(t, binder, elsewhere);
            let mut parts = vec![rest.value];
            for (point, actual) in self.at_literals(t, x, summand, &literals) {
                let (counted, assumed) =
                    (inside(t, point), t.instantiate(elsewhere, &[(x, point)]));
                let correction = t.minus(actual, assumed);
                parts.push(t.when(counted, correction));
            }
            return Summed { value: t.sum(&parts), ..rest };
        }
        if let Some((point, unfolded, elsewhere)) = self.exception(t, x, summand) {
            let rest = self.peel(t, binder, elsewhere);
            let [actual, assumed] = [unfolded, elsewhere].map(|term| {
                let read = t.rewrite_open(term, |t, part| match t.op(part) {
                    Op::App(link) if t.args(part) == [x] && self.writes.contains_key(&link) => {
                        Some(self.read_link(t, link, point))
                    }
                    _ => None,
                });
                t.instantiate(read, &[(x, point)])
            });
            let (counted, correction) = (inside(t, point), t.minus(actual, assumed));
            let correction = t.when(counted, correction);
            return Summed { value: t.sum(&[rest.value, correction]), ..rest };
        }
        if let Some(cases) = t.written_out(x, summand).or_else(|| self.unrolled(t, binder, summand))
        {
            return finite(t.sum(&[&cases[..], &[zero]].concat()));
        }
        if let Some(total) = range.and_then(|range| self.arithmetic_series(t, x, range, summand)) {
            return finite(total);
        }
        if let Some(total) = self.termwise(t, binder, summand) {
            return finite(total);
        }
        if binder.2.is_none()
            && let Some(summand) = self.with_images(t, x, summand)
        {
            return self.peel(t, binder, summand);
        }
        if let Some(total) = self.shifted_total(t, binder, summand) {
            return total;
        }
        self.traits.has_ranges |= range.is_some();
        let counted = inside(t, x);
        let body = t.when(counted, summand);
        if body == zero {
            return finite(body);
        }
        let total = t.make(Op::Total, &[x, body], t.sort(body));
        let value = binder.2.and_then(|y| self.image(t, total, y)).unwrap_or(total);
        let exists = match t.sort(body) {
            SortId::INT => t.make(Op::Finite, &[x, body], SortId::BOOL),
            _ => {
                let adds = t.differ(summand, zero);
                let support = t.indicator(adds);
                if range.is_some() { TermId::TRUE } else { self.peel(t, binder, support).finite }
            }
        };
        Summed { value, finite: exists }
    }

    /// A total of reals over finitely many points, term by term. For integers the theory finds that.
    fn termwise(&mut self, t: &mut Terms, binder: Binder, summand: TermId) -> Option<TermId> {
        let (x, range, _) = binder;
        let (guard, inner) = t.as_guarded(summand).unwrap_or((TermId::TRUE, summand));
        let (op, mut args) = (t.op(inner), t.args(inner).to_vec());
        let open = args.iter().filter(|&&arg| t.mentions(arg, x)).count();
        let is_linear = matches!(op, Op::Add | Op::Sub | Op::Neg) || op == Op::Mul && open == 1;
        let counted = (is_linear && t.sort(inner) == SortId::REAL).then(|| t.indicator(guard))?;
        (range.is_some() || self.vanishes_far_out(t, x, counted)).then_some(())?;
        for arg in &mut args {
            if op != Op::Mul || t.mentions(*arg, x) {
                let part = t.when(guard, *arg);
                *arg = self.peel(t, binder, part).value;
            }
        }
        Some(t.simplify(op, &args, SortId::REAL))
    }

    /// `Σ (k * x + c)` over a range, where products of unknowns are no novelty.
    fn arithmetic_series(
        &mut self,
        t: &mut Terms,
        x: TermId,
        (lo, hi): Range,
        summand: TermId,
    ) -> Option<TermId> {
        let mut form = Linear::difference(t, summand, TermId::ZERO);
        form.take(x).filter(|_| t.sort(summand) == SortId::INT)?;
        let (last, count) = (t.offset(hi, -1), t.minus(hi, lo));
        let is_fixed = t.as_int(count).is_some() && t.is_closed(lo);
        if form.monomials.iter().any(|&(part, _)| t.mentions(part, x))
            || !is_fixed && !self.traits.is_nonlinear
        {
            return None;
        }
        let ends = [lo, last].map(|index| t.instantiate(summand, &[(x, index)]));
        let (ends, ordered) = (t.sum(&ends), t.le(lo, hi));
        let doubled = t.product(count, ends);
        let half = t.variable(SortId::INT, &[doubled]);
        let twice = t.sum(&[half, half]);
        let halves = t.eq(twice, doubled);
        let total = t.make(Op::Choice, &[half, halves], SortId::INT);
        t.is_closed(total).then(|| t.when(ordered, total))
    }

    /// The summands of a range that is short, or is taken to be in a search for small models.
    fn unrolled(
        &mut self,
        t: &mut Terms,
        (x, range, _): Binder,
        summand: TermId,
    ) -> Option<Vec<TermId>> {
        let (lo, hi) = range?;
        let distance = t.minus(hi, lo);
        let exact = t
            .as_int(distance)
            .and_then(|cells| u32::try_from(cells).ok())
            .filter(|&cells| cells <= SHORT_RANGE);
        let longest = exact.or(self.options.longest_range)?;
        let limit = t.offset(lo, longest.into());
        let short = t.le(hi, limit);
        if !t.is_closed(short) {
            return None;
        }
        self.restrictions.extend(exact.is_none().then_some(short));
        let cell = |step: u32| {
            let index = t.offset(lo, step.into());
            let (inside, value) = (t.lt(index, hi), t.instantiate(summand, &[(x, index)]));
            t.when(inside, value)
        };
        Some((0..longest).map(cell).collect())
    }

    /// The summand at each literal. Halving the list keeps a long one from costing its square.
    fn at_literals(
        &mut self,
        t: &mut Terms,
        x: TermId,
        summand: TermId,
        literals: &[Literal],
    ) -> Vec<(TermId, TermId)> {
        match literals {
            &[(_, point)] => vec![(point, t.instantiate(summand, &[(x, point)]))],
            _ => {
                let (low, high) = literals.split_at(literals.len() / 2);
                let halves = [(low, high), (high, low)].map(|(own, others)| {
                    let summand = without(t, summand, others);
                    self.at_literals(t, x, summand, own)
                });
                halves.concat()
            }
        }
    }

    /// A point that `summand` singles out, the summand with that made explicit, and the summand
    /// at every other point.
    pub fn exception(
        &mut self,
        t: &mut Terms,
        x: TermId,
        summand: TermId,
    ) -> Option<(TermId, TermId, TermId)> {
        let (mut stack, mut seen) = (vec![summand], Set::default());
        while let Some(term) = stack.pop() {
            if !t.mentions(term, x) || t.op(term).binds() || !seen.insert(term) {
                continue;
            }
            let (point, unfolded, atom) = match t.op(term) {
                Op::Eq if let Some(Guard::Is(point)) = t.guard_on(x, term) => {
                    (point, summand, term)
                }
                Op::App(link) if t.args(term) == [x] && self.names.role(link) == Role::Write => {
                    let write = self.writes[&link];
                    let cell = write.unfold(t, x);
                    let unfolded =
                        t.rewrite_open(summand, |_, part| (part == term).then_some(cell));
                    (write.index, unfolded, t.eq(x, write.index))
                }
                _ => {
                    stack.extend(t.args(term).iter().rev());
                    continue;
                }
            };
            let elsewhere =
                t.rewrite_open(unfolded, |_, part| (part == atom).then_some(TermId::FALSE));
            return Some((point, unfolded, elsewhere));
        }
        None
    }
}

/// A summand as the range that it is confined to and its value there.
pub fn confined(t: &mut Terms, x: TermId, summand: TermId) -> Option<(Range, TermId)> {
    let (condition, value) = t.as_guarded(summand)?;
    let (mut lo, mut hi, mut others) = (None, None, Vec::new());
    for part in t.conjuncts(condition) {
        match t.guard_on(x, part) {
            Some(Guard::AtLeast(cut)) if lo.is_none() && t.is_closed(cut) => lo = Some(cut),
            Some(Guard::Below(cut)) if hi.is_none() && t.is_closed(cut) => hi = Some(cut),
            _ => others.push(part),
        }
    }
    let condition = t.and(&others);
    Some(((lo?, hi?), t.when(condition, value)))
}

/// A condition, and the total where it holds and where it does not.
type Cases = (TermId, [(Binder, TermId); 2]);

/// A choice in a summand that does not depend on its variable.
fn fixed_choice(t: &mut Terms, binder: Binder, summand: TermId) -> Option<Cases> {
    let guarded = t.as_guarded(summand).filter(|&(guard, _)| t.mentions(guard, binder.0));
    let (guard, value) = guarded.unwrap_or((TermId::TRUE, summand));
    let (Op::Ite, &[condition, yes, no]) = (t.op(value), t.args(value)) else { return None };
    (!t.mentions(condition, binder.0))
        .then(|| (condition, [yes, no].map(|case| (binder, t.when(guard, case)))))
}

/// A test `y = row`, where `y` is bound further out. Once that is outside this total, the one over `y` can
/// take the row out as it does any write.
fn written_row(t: &mut Terms, (x, range, element): Binder, summand: TermId) -> Option<Cases> {
    let parts = Vec::from_iter(range.into_iter().flat_map(<[TermId; 2]>::from).chain([summand]));
    let is_outer = |y: TermId| y != x && Some(y) != element;
    let is_open = |part| t.free(part).iter().any(|&y| is_outer(y)) && !t.op(part).binds();
    t.post_order(&parts, is_open).into_iter().find_map(|atom| {
        let (Op::Eq, &[y]) = (t.op(atom), t.free(atom)) else { return None };
        let Guard::Is(row) = t.guard_on(y, atom)? else { return None };
        let case = |is_row: bool| {
            let mut within = |term: TermId| match is_row {
                true => t.instantiate(term, &[(y, row)]),
                false => without(t, term, &[(atom, row)]),
            };
            ((x, range.map(|(lo, hi)| (within(lo), within(hi))), element), within(summand))
        };
        Some((atom, [true, false].map(case)))
    })
}

/// An atom `x = k`, and the literal `k`.
type Literal = (TermId, TermId);

fn literal_exceptions(t: &Terms, x: TermId, summand: TermId) -> Vec<Literal> {
    let parts = t.post_order(&[summand], |part| t.mentions(part, x) && !t.op(part).binds());
    let literal = |atom: TermId| match (t.op(atom), t.args(atom)) {
        (Op::Eq, &[a, b] | &[b, a]) if a == x && t.op(b).is_literal() => Some((atom, b)),
        _ => None,
    };
    parts.into_iter().filter_map(literal).collect()
}

/// The summand at points other than these literals.
fn without(t: &mut Terms, summand: TermId, literals: &[Literal]) -> TermId {
    let atoms: Set<TermId> = literals.iter().map(|&(atom, _)| atom).collect();
    t.rewrite_open(summand, |_, part| atoms.contains(&part).then_some(TermId::FALSE))
}
