//! Order between cells, as people write it. `∀i. a[i] <= a[i + 1]` lies outside the array property
//! fragment, but says the same as `∀p <= q. a[p] <= a[q]`, which lies inside. Strict order between
//! integers becomes `a[p] + q - p <= a[q]`, whose instances tell how far apart the cells must be.

use super::Facts;
use super::kernel::Universal;
use crate::rewrite::Input;
use crate::rules::{self, Basis};
use crate::simplify::Guard;
use crate::term::{Linear, Op, SortId, TermId, Terms};

/// `cell`, a term in `x`, is in this order with itself at every later index between the bounds.
struct Chain {
    x: TermId,
    cell: TermId,
    order: Order,
    /// Inclusive.
    lows: Vec<TermId>,
    /// Exclusive.
    highs: Vec<TermId>,
    /// The variables that run along it, each with how far it lies past the earlier of two neighbours.
    places: Vec<(TermId, i64)>,
}

/// `op(earlier, later)`, or `op(later, earlier)`, or the negation of one of these.
#[derive(Clone, Copy)]
struct Order {
    op: Op,
    is_reversed: bool,
    is_negated: bool,
}

impl Facts {
    /// Has a universal about pairs take the place of one that says that cells are in order. If that failed at
    /// some pair, it would begin to fail in some step, and there the first one has an instance.
    pub(super) fn state_for_pairs(&mut self, t: &mut Terms, universal: &Universal) -> Option<()> {
        let Universal { atom, ref variables, body, .. } = *universal;
        let (chain, unless) = Chain::of(t, variables, body)?;
        let place = |x: TermId| chain.places.iter().find(|own| own.0 == x).map(|own| own.1);
        let mut own = Vec::from_iter(variables.iter().copied().filter(|&x| place(x).is_none()));
        own.extend([chain.x, t.variable(SortId::INT, variables)]);
        let claim = chain.claim(t, own[own.len() - 1], unless);
        let pairs = t.forall(&own, claim);
        let pairs = self.ground(t, pairs);
        let (bound, claim) = self.universal(t, pairs).filter(|found| found.0.len() == own.len())?;

        let role = self.role_of_witness(t, claim);
        let (denial, witnesses) = rules::witness(t, self, (pairs, role), &[])?;
        let (&[ref outer @ .., first, last], &y) = (&witnesses[..], bound.last()?) else {
            return None;
        };
        let fixed = Vec::from_iter(bound.iter().copied().zip(witnesses.iter().copied()));
        let reaches = t.instantiate(claim, &fixed[..fixed.len() - 1]);
        let terms = [t.lambda(&[y], reaches), first, last].map(|term| Input::of_kernel(t, term));
        let (change, step) = rules::law(t, self, (Basis::Shift, "some-change"), &terms, role)?;
        let mut outer = outer.iter().copied();
        let point = |&x: &TermId| place(x).map(|by| t.offset(step[0], by)).or_else(|| outer.next());
        let points = Vec::from_iter(variables.iter().filter_map(point));
        for lemma in [denial, change, rules::instance(t, self, atom, &points)?] {
            let lemma = lemma.unchecked(t);
            self.learn(t, lemma);
        }
        self.rely_on(t, pairs);
        Some(())
    }
}

impl Chain {
    /// The chain that a clause speaks of, and its literals that do not.
    fn of(t: &mut Terms, variables: &[TermId], body: TermId) -> Option<(Chain, Vec<TermId>)> {
        let indices =
            Vec::from_iter(variables.iter().copied().filter(|&x| t.sort(x) == SortId::INT));
        let clause = if indices.is_empty() { Vec::new() } else { t.disjuncts(body) };
        let mut pairs = indices.iter().flat_map(|&x| indices.iter().map(move |&y| (x, y)));
        pairs.find_map(|(x, y)| {
            let (open, others): (Vec<TermId>, Vec<TermId>) =
                clause.iter().partition(|&&part| t.mentions(part, x) || t.mentions(part, y));
            let chain = match x == y {
                true => neighbours_in_order(t, x, &open),
                false => strictly_in_order(t, x, y, &open),
            };
            Some((chain?, others))
        })
    }

    /// That the cell at `x` is in order with that at a later index `y`, unless one of some literals holds.
    fn claim(&self, t: &mut Terms, y: TermId, mut unless: Vec<TermId>) -> TermId {
        let Chain { x, cell, order, .. } = *self;
        unless.extend(self.lows.iter().map(|&lo| t.lt(x, lo)));
        unless.extend(self.highs.iter().map(|&hi| t.le(hi, y)));
        let later = t.instantiate(cell, &[(x, y)]);
        let (a, b) = if order.is_reversed { (later, cell) } else { (cell, later) };
        unless.push(if order.is_negated {
            let distance = t.minus(y, x);
            let raised = t.sum(&[b, distance]);
            t.le(raised, a)
        } else {
            t.simplify(order.op, &[a, b], SortId::BOOL)
        });
        unless.push(t.lt(y, x));
        t.or(&unless)
    }
}

/// Both ways to read a literal as a transitive order between an earlier and a later cell.
fn orders(t: &Terms, literal: TermId) -> Option<[(Order, TermId, TermId); 2]> {
    let is_negated = t.op(literal) == Op::Not;
    let atom = if is_negated { t.args(literal)[0] } else { literal };
    let (op @ (Op::Le | Op::Eq), &[a, b]) = (t.op(atom), t.args(atom)) else {
        return None;
    };
    let order = |is_reversed: bool| Order { op, is_reversed, is_negated };
    (!is_negated || op == Op::Le && t.sort(a) == SortId::INT)
        .then_some([(order(false), a, b), (order(true), b, a)])
}

fn reads_at(t: &Terms, cell: TermId, x: TermId) -> bool {
    let reads = t.post_order(&[cell], |part| t.mentions(part, x));
    reads.into_iter().any(|part| matches!(t.op(part), Op::App(_)) && t.args(part).contains(&x))
}

/// The bounds that the guards of a clause put on `x`, and its other literals.
fn bounds_in(
    t: &mut Terms,
    x: TermId,
    clause: &[TermId],
    others: &[TermId],
) -> (Vec<TermId>, Vec<TermId>, Vec<TermId>) {
    let (mut lows, mut highs, mut rest) = (Vec::new(), Vec::new(), Vec::new());
    for &part in clause {
        match t.guard_on(x, part).filter(|_| !others.iter().any(|&y| t.mentions(part, y))) {
            Some(Guard::Below(cut)) => lows.push(cut),
            Some(Guard::AtLeast(cut)) => highs.push(cut),
            _ => rest.push(part),
        }
    }
    (lows, highs, rest)
}

fn neighbours_in_order(t: &mut Terms, x: TermId, clause: &[TermId]) -> Option<Chain> {
    let (mut lows, mut highs, rest) = bounds_in(t, x, clause, &[]);
    let &[literal] = &rest[..] else { return None };
    for (order, earlier, later) in orders(t, literal)? {
        for (cell, other, step) in [(earlier, later, 1), (later, earlier, -1)] {
            if !reads_at(t, cell, x) || reads_at(t, other, x) {
                continue;
            }
            let next = t.offset(x, step);
            if t.instantiate(cell, &[(x, next)]) == other {
                let widened = if step > 0 { &mut highs } else { &mut lows };
                widened.iter_mut().for_each(|bound| *bound = t.offset(*bound, step));
                let places = vec![(x, i64::from(step < 0))];
                return Some(Chain { x, cell, order, lows, highs, places });
            }
        }
    }
    None
}

fn strictly_in_order(t: &mut Terms, x: TermId, y: TermId, clause: &[TermId]) -> Option<Chain> {
    let (lows, x_highs, rest) = bounds_in(t, x, clause, &[y]);
    let (y_lows, highs, rest) = bounds_in(t, y, &rest, &[x]);
    let &[first, second] = &rest[..] else { return None };
    // Further bounds must follow from `x < y`, or the indices between might be exempt.
    if !x_highs.iter().all(|hi| highs.contains(hi)) || !y_lows.iter().all(|lo| lows.contains(lo)) {
        return None;
    }
    let is_guard = |part: TermId| {
        let (Op::Le, &[a, b]) = (t.op(part), t.args(part)) else { return false };
        let Linear { monomials, constant } = Linear::difference(t, a, b);
        constant.is_zero() && monomials == Linear::difference(t, y, x).monomials
    };
    let literal =
        if is_guard(first) { second } else { Some(first).filter(|_| is_guard(second))? };
    let (order, cell, _) = orders(t, literal)?.into_iter().find(|&(order, earlier, later)| {
        order.is_negated && !t.mentions(earlier, y) && t.instantiate(earlier, &[(x, y)]) == later
    })?;
    Some(Chain { x, cell, order, lows, highs, places: vec![(x, 0), (y, 1)] })
}
