//! What lowering asks where it has a choice: at which shifts a term reads its variable, which of them to remove,
//! and by which atom to cut it. Nothing here is trusted. Lowering takes any formula for an atom, and checks that
//! a shift is a change of variable, so a fault here can only cost time.

use crate::simplify::{Guard, Shift};
use crate::term::{Int, Linear, Op, OrderedSet, Set, SortId, TermId, Terms};

impl Shift {
    /// Reads `index` as a shift of `x` by a term without the `variables`, of which `x` is one.
    pub fn of(t: &mut Terms, index: TermId, x: TermId, variables: &[TermId]) -> Option<Shift> {
        if index == x {
            return Some(Shift::NONE);
        }
        let mut form = Linear::difference(t, index, TermId::ZERO);
        let slope = form.take(x).filter(|slope| slope.is_one() || *slope == Int::NEG_ONE)?;
        let offset = form.into_term(t);
        let is_fixed = !variables.iter().any(|&variable| t.mentions(offset, variable));
        is_fixed.then_some(Shift { offset, is_reversed: !slope.is_one() })
    }
}

impl Terms {
    /// The reads of `term` that `x` indexes, each with its shift.
    pub fn shifted_reads(
        &mut self,
        term: TermId,
        x: TermId,
        variables: &[TermId],
    ) -> Vec<(TermId, Shift)> {
        let mut found = Vec::new();
        if self.sort(x) != SortId::INT {
            return found;
        }
        for read in
            self.post_order(&[term], |part| self.mentions(part, x) && !self.op(part).binds())
        {
            let Op::App(_) = self.op(read) else { continue };
            let is_index = |part: TermId| self.sort(part) == SortId::INT && self.mentions(part, x);
            let mut indices: OrderedSet<TermId> =
                self.args(read).iter().copied().filter(|&arg| is_index(arg)).collect();
            let mut next = 0;
            while let Some(&index) = indices.get_index(next) {
                next += 1;
                match (self.op(index), self.args(index)) {
                    (Op::Ite, &[_, yes, no]) => indices.extend([yes, no]),
                    _ => found.extend(Shift::of(self, index, x, variables).map(|s| (read, s))),
                }
            }
        }
        found
    }

    pub fn shifts(&mut self, term: TermId, x: TermId, variables: &[TermId]) -> Vec<Shift> {
        let reads = self.shifted_reads(term, x, variables).into_iter();
        reads.map(|(_, shift)| shift).collect::<OrderedSet<Shift>>().into_iter().collect()
    }

    /// A shift whose removal leaves some read of `term` unshifted, if none is yet.
    pub fn anchor(&mut self, term: TermId, x: TermId, variables: &[TermId]) -> Option<Shift> {
        let shifts = self.shifts_within(term, x, variables);
        let &shift = shifts.first().filter(|_| !shifts.contains(&Shift::NONE))?;
        let moved = shift.remove(self, x, term);
        // An offset too long to be flattened does not cancel.
        self.shifts_within(moved, x, variables).contains(&Shift::NONE).then_some(shift)
    }

    /// The shifts of a term, or if it has none, the ground ones of the totals in it.
    fn shifts_within(&mut self, term: TermId, x: TermId, variables: &[TermId]) -> Vec<Shift> {
        let mut shifts = self.shifts(term, x, variables);
        if shifts.is_empty() && self.sort(x) == SortId::INT {
            for part in self.post_order(&[term], |part| self.mentions(part, x)) {
                if let (Op::Total, &[_, summand]) = (self.op(part), self.args(part)) {
                    shifts.extend(self.shifts(summand, x, variables));
                }
            }
            shifts.retain(|shift| self.is_closed(shift.offset));
        }
        shifts
    }

    /// An atom whose truth value may decide which shift `x` has.
    pub fn deciding_atom(
        &mut self,
        term: TermId,
        x: TermId,
        variables: &[TermId],
    ) -> Option<TermId> {
        let (mut stack, mut seen, mut choices) = (vec![term], Set::default(), Vec::new());
        while let Some(part) = stack.pop() {
            if !self.mentions(part, x) || self.op(part).binds() || !seen.insert(part) {
                continue;
            }
            let is_own = !variables.iter().any(|&y| y != x && self.mentions(part, y));
            match self.op(part) {
                Op::Le if is_own && self.guard_on(x, part).is_some() => return Some(part),
                Op::Ite => choices.push(part),
                _ => {}
            }
            stack.extend(self.args(part).iter().rev());
        }
        choices.into_iter().find_map(|choice| {
            let &[condition, yes, no] = self.args(choice) else { return None };
            let is_plain = !variables.iter().any(|&y| self.mentions(condition, y))
                || matches!(self.guard_on(x, condition), Some(Guard::Is(_)));
            let [yes, no] = [yes, no].map(|case| self.shifts(case, x, variables));
            (is_plain && !yes.is_empty() && !no.is_empty() && yes != no).then_some(condition)
        })
    }
}
