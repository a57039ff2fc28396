//! Order between cells, as people write it. `∀i. a[i] <= a[i + 1]` lies outside the array property
//! fragment, but says the same as `∀p <= q. a[p] <= a[q]`, which lies inside. Strict order between
//! integers becomes `a[p] + q - p <= a[q]`, whose instances tell how far apart the cells must be.

use super::linear::Guard;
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
}

/// `op(earlier, later)`, or `op(later, earlier)`, or the negation of one of these.
#[derive(Clone, Copy)]
struct Order {
    op: Op,
    is_reversed: bool,
    is_negated: bool,
}

impl Terms {
    /// An equivalent body over two variables, if the clause says that cells are in order.
    pub(super) fn as_chain(
        &mut self,
        variables: &[TermId],
        clause: &[TermId],
    ) -> Option<([TermId; 2], TermId)> {
        if variables.iter().any(|&x| self.sort(x) != SortId::INT) {
            return None;
        }
        let is_open = |t: &Terms, part: TermId| variables.iter().any(|&x| t.mentions(part, x));
        let (open, mut others): (Vec<TermId>, Vec<TermId>) =
            clause.iter().partition(|&&part| is_open(self, part));
        let Chain { x, cell, order, lows, highs } = match *variables {
            [x] => self.neighbours_in_order(x, &open)?,
            [x, y] => self
                .strictly_in_order(x, y, &open)
                .or_else(|| self.strictly_in_order(y, x, &open))?,
            _ => return None,
        };
        let y = self.variable(SortId::INT, clause);
        others.extend(lows.into_iter().map(|lo| self.lt(x, lo)).collect::<Vec<TermId>>());
        others.extend(highs.into_iter().map(|hi| self.le(hi, y)).collect::<Vec<TermId>>());
        let later = self.instantiate(cell, &[(x, y)]);
        let (a, b) = if order.is_reversed { (later, cell) } else { (cell, later) };
        others.push(if order.is_negated {
            let distance = self.minus(y, x);
            let raised = self.sum(&[b, distance]);
            self.le(raised, a)
        } else {
            self.simplify(order.op, &[a, b], SortId::BOOL)
        });
        others.push(self.lt(y, x));
        Some(([x, y], self.or(&others)))
    }

    /// Both ways to read a literal as a transitive order between an earlier and a later cell.
    fn orders(&self, literal: TermId) -> Option<[(Order, TermId, TermId); 2]> {
        let is_negated = self.op(literal) == Op::Not;
        let atom = if is_negated { self.args(literal)[0] } else { literal };
        let (op @ (Op::Le | Op::Eq), &[a, b]) = (self.op(atom), self.args(atom)) else {
            return None;
        };
        let order = |is_reversed: bool| Order { op, is_reversed, is_negated };
        (!is_negated || op == Op::Le && self.sort(a) == SortId::INT)
            .then_some([(order(false), a, b), (order(true), b, a)])
    }

    fn reads_at(&self, cell: TermId, x: TermId) -> bool {
        let reads = self.post_order(&[cell], |part| self.mentions(part, x));
        reads
            .into_iter()
            .any(|part| matches!(self.op(part), Op::App(_)) && self.args(part).contains(&x))
    }

    /// The bounds that the guards of a clause put on `x`, and its other literals.
    fn bounds_in(
        &mut self,
        x: TermId,
        clause: &[TermId],
        others: &[TermId],
    ) -> (Vec<TermId>, Vec<TermId>, Vec<TermId>) {
        let (mut lows, mut highs, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for &part in clause {
            match self.guard_on(x, part).filter(|_| !others.iter().any(|&y| self.mentions(part, y)))
            {
                Some(Guard::Below(cut)) => lows.push(cut),
                Some(Guard::AtLeast(cut)) => highs.push(cut),
                _ => rest.push(part),
            }
        }
        (lows, highs, rest)
    }

    fn neighbours_in_order(&mut self, x: TermId, clause: &[TermId]) -> Option<Chain> {
        let (mut lows, mut highs, rest) = self.bounds_in(x, clause, &[]);
        let &[literal] = &rest[..] else { return None };
        for (order, earlier, later) in self.orders(literal)? {
            for (cell, other, step) in [(earlier, later, 1), (later, earlier, -1)] {
                if !self.reads_at(cell, x) || self.reads_at(other, x) {
                    continue;
                }
                let next = self.offset(x, step);
                if self.instantiate(cell, &[(x, next)]) == other {
                    let widened = if step > 0 { &mut highs } else { &mut lows };
                    widened.iter_mut().for_each(|bound| *bound = self.offset(*bound, step));
                    return Some(Chain { x, cell, order, lows, highs });
                }
            }
        }
        None
    }

    fn strictly_in_order(&mut self, x: TermId, y: TermId, clause: &[TermId]) -> Option<Chain> {
        let (lows, x_highs, rest) = self.bounds_in(x, clause, &[y]);
        let (y_lows, highs, rest) = self.bounds_in(y, &rest, &[x]);
        let &[first, second] = &rest[..] else { return None };
        // Further bounds must follow from `x < y`, or the indices between might be exempt.
        if !x_highs.iter().all(|hi| highs.contains(hi))
            || !y_lows.iter().all(|lo| lows.contains(lo))
        {
            return None;
        }
        let is_guard = |part: TermId| {
            let (Op::Le, &[a, b]) = (self.op(part), self.args(part)) else { return false };
            let Linear { monomials, constant } = Linear::difference(self, a, b);
            constant.is_zero() && monomials == Linear::difference(self, y, x).monomials
        };
        let literal =
            if is_guard(first) { second } else { Some(first).filter(|_| is_guard(second))? };
        let (order, cell, _) =
            self.orders(literal)?.into_iter().find(|&(order, earlier, later)| {
                order.is_negated
                    && !self.mentions(earlier, y)
                    && self.instantiate(earlier, &[(x, y)]) == later
            })?;
        Some(Chain { x, cell, order, lows, highs })
    }
}
