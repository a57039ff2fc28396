//! Ties a total to what lowering makes of it, one write or shift at a time, until a total of the kernel is left.

use super::Made;
use super::builder::{Builder, step};
use crate::check::{Rule, Step};
use crate::lower::{Range, confined};
use crate::rewrite::Input;
use crate::rules::Sum;
use crate::simplify::{Guard, Shift};
use crate::term::{Family, Int, Op, OrderedMap, Size, SortId, TermId, deep};
use crate::tuning::{MOST_PAIRED_TOTALS, SHORT_RANGE, SMALL_SORT};

/// A variable, its range and a kernel summand.
type Summed = (TermId, Option<Range>, TermId);

impl Builder<'_, '_> {
    pub(super) fn tie_total(&mut self, term: TermId) -> Made<()> {
        let (op, args) = (self.t.op(term), self.t.args(term).to_vec());
        let top = match op {
            Op::Finite => self.t.make(Op::Total, &args, self.t.sort(args[1])),
            _ => self.context.unfolder.top(self.t, term),
        };
        let (Op::Total, &[bound, body]) = (self.t.op(top), self.t.args(top)) else { return Ok(()) };
        let key = self.context.unfolder.ground(self.t, top);
        if !self.tied.insert(key) {
            return Ok(());
        }
        let x = self.t.variable(self.t.sort(bound), &[]);
        let own = if op == Op::ArraySum {
            let [lo, hi] =
                [args[1], args[2]].map(|own| self.lowering.translate(self.t, Input(own)));
            let cell = self.lowering.translate_cell(self.t, Input(args[0]), x);
            (x, Some((lo, hi)), self.lowering.within_range(self.t, x, Some((lo, hi)), cell))
        } else {
            let summand = self.lowering.translate(self.t, Input(body));
            (x, None, self.t.instantiate(summand, &[(bound, x)]))
        };
        self.lowering.intact().or(Err("an-operator-without-a-law"))?;
        let total = if op == Op::Finite { top } else { term };
        if let Some(&known) = self.totals.get(&own) {
            return self.balance(total, &[(Int::ONE, known)], Vec::new()).map(drop);
        }
        self.totals.insert(own, total);
        match self.kernel_total(own) {
            // It stands for the kernel's total from here on, unless another term does.
            Some(value) if !self.read.contains_key(&value) => {
                self.read.insert(value, total);
                self.explain_kernel_total(total, value)
            }
            Some(value) => self
                .back(value)
                .and_then(|same| self.balance(total, &[(Int::ONE, same)], Vec::new()))
                .map(drop),
            None => self.explain(total, own),
        }
    }

    /// Lowering drops tests of bounds where it sees that they hold, so two totals of the kernel can be one.
    pub(super) fn pair_totals(&mut self) -> Made<()> {
        let mut kinds: OrderedMap<_, Vec<TermId>> = OrderedMap::default();
        for total in self.ends.clone() {
            let top = self.context.unfolder.top(self.t, total);
            let sorts = [self.t.args(top)[0], top].map(|own| self.t.sort(own));
            kinds.entry(sorts).or_default().push(total);
        }
        for totals in kinds.values().filter(|own| own.len() <= MOST_PAIRED_TOTALS) {
            for (at, &total) in totals.iter().enumerate() {
                for &other in &totals[..at] {
                    if self.paired.insert([total, other]) {
                        self.balance(total, &[(Int::ONE, other)], Vec::new())?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The constant for a total from which lowering takes nothing out.
    fn kernel_total(&mut self, (x, range, summand): Summed) -> Option<TermId> {
        let is_choice =
            self.t.op(summand) == Op::Ite && !self.t.mentions(self.t.args(summand)[0], x);
        let shifts = self.t.shifts(summand, x, &[x]);
        if is_choice || self.lowering.exception(self.t, x, summand).is_some() {
            return None;
        }
        let value = self.lowering.total(self.t, x, range, summand).value;
        let is_whole = self.t.op(value) == Op::Total
            && self.t.shifts(self.t.args(value)[1], x, &[x]) == shifts;
        let value = is_whole.then(|| self.lowering.ground(self.t, value))?;
        self.lowering.total_behind(value).map(|total| total.value)
    }

    /// The input term for a total, tied.
    pub(super) fn total_for(&mut self, own: Summed) -> Made {
        if let Some(&known) = self.totals.get(&own) {
            return Ok(known);
        }
        if let Some(value) = self.kernel_total(own) {
            return self.back(value);
        }
        let total = self.written(own)?;
        self.totals.insert(own, total);
        deep(|| self.explain(total, own)).and(Ok(total))
    }

    fn written(&mut self, (x, range, summand): Summed) -> Made {
        let (body, sort) = (self.summand_back(summand)?, self.t.sort(summand));
        let total = match range {
            Some((lo, hi)) => {
                let args =
                    [self.t.lambda(&[x], body), self.grounded_back(lo)?, self.grounded_back(hi)?];
                self.t.make(Op::ArraySum, &args, sort)
            }
            None => self.t.make(Op::Total, &[x, body], sort),
        };
        self.mark_as_tied(total);
        Ok(total)
    }

    /// Links of chains stay links, which keeps a long chain short.
    fn summand_back(&mut self, summand: TermId) -> Made {
        let parts = self.t.post_order(&[summand], |_| true);
        let has_form = parts.iter().any(|&part| self.t.op(part).is_form());
        if has_form { self.grounded_back(summand) } else { self.back(summand) }
    }

    pub(super) fn mark_as_tied(&mut self, total: TermId) {
        let key = self.context.unfolder.ground(self.t, total);
        self.tied.insert(key);
    }

    /// The input term for the constant of a total that no input term stands for.
    pub(super) fn total_back(&mut self, value: TermId) -> Made {
        let own = self.lowering.total_behind(value).ok_or("total")?;
        let (range, inner) = confined(self.t, own.x, own.summand)
            .map_or((None, own.summand), |(range, inner)| (Some(range), inner));
        let holder = match self.t.as_guarded(inner) {
            _ if range.is_some() => None,
            Some((member, TermId::ONE)) => Some(member),
            _ => Some(inner),
        };
        let total = match holder.filter(|&read| self.lowering.is_sparse_at(self.t, read, own.x)) {
            Some(read) => {
                self.holder(read).and_then(|all| self.apply(Op::Card, Family::Any, &[all]))?
            }
            None => self.written((own.x, range, inner))?,
        };
        self.mark_as_tied(total);
        self.read.insert(value, total);
        self.explain_kernel_total(total, value).and(Ok(total))
    }

    /// A total of the kernel may be known to end, and one that had other variables may have more taken out.
    fn explain_kernel_total(&mut self, total: TermId, value: TermId) -> Made<()> {
        let Some(own) = self.lowering.total_behind(value) else { return Ok(()) };
        self.ends.insert(total);
        if own.finite == TermId::TRUE && self.t.op(total) == Op::Total {
            self.show_to_end(total, own.x, own.summand)?;
        }
        let window =
            confined(self.t, own.x, own.summand).map(|(range, inner)| (own.x, Some(range), inner));
        let own = window.unwrap_or((own.x, None, own.summand));
        if self.kernel_total(own).is_none() { self.explain(total, own) } else { Ok(()) }
    }

    /// A summand vanishes beyond the collections that it reads, and beyond its guards.
    fn show_to_end(&mut self, total: TermId, x: TermId, summand: TermId) -> Made<()> {
        let (mut zero, mut at, mut cuts) = (Vec::new(), Vec::new(), Vec::new());
        for part in self.t.post_order(&[summand], |part| self.t.mentions(part, x)) {
            match self.t.guard_on(x, part).filter(|_| self.t.free(part) == [x]) {
                Some(Guard::Is(point)) => at.push(self.back(point)?),
                Some(Guard::Below(cut) | Guard::AtLeast(cut)) if !cuts.contains(&cut) => {
                    cuts.push(cut)
                }
                None if self.lowering.is_sparse_at(self.t, part, x) => {
                    zero.push(self.size_of_holder(part)?)
                }
                _ => {}
            }
        }
        zero.extend(self.sizes_between(&cuts, 0)?);
        let witnesses = vec![self.t.fresh_constant("far", self.t.sort(x))];
        self.add(Step { at, zero, witnesses, ..step(Rule::Far, total) }).map(drop)
    }

    pub(super) fn size_of_holder(&mut self, read: TermId) -> Made {
        self.holder(read).and_then(|all| self.apply(Op::Card, Family::Any, &[all]))
    }

    /// The sizes of ranges that cover all from the least of some cuts up to the greatest, and so far beyond.
    pub(super) fn sizes_between(&mut self, cuts: &[TermId], beyond: i64) -> Made<Vec<TermId>> {
        let pairs = cuts.iter().flat_map(|&cut| [(cuts[0], cut), (cut, cuts[0])]);
        let size = |(lo, hi): Range| {
            let hi = self.t.offset(hi, beyond);
            self.size_of_range((lo, hi))
        };
        pairs.filter(|(lo, hi)| lo != hi || beyond > 0).map(size).collect()
    }

    fn size_of_range(&mut self, (lo, hi): Range) -> Made {
        let size = self.range(lo, hi).and_then(|all| self.apply(Op::Card, Family::Set, &[all]))?;
        self.mark_as_tied(size);
        self.tied.insert(size);
        Ok(size)
    }

    /// The number of values of a sort.
    pub(super) fn size_of_sort(&mut self, x: TermId) -> Made {
        let size = self.t.make(Op::Total, &[x, TermId::ONE], SortId::INT);
        self.mark_as_tied(size);
        match self.t.size(self.t.sort(x)) {
            Size::Finite(_) => _ = self.add(step(Rule::Size, size))?,
            Size::Infinite => {
                let like = self.lowering.names.constant(
                    self.t,
                    crate::lower::Key::Any(self.t.sort(x)),
                    self.t.sort(x),
                );
                self.law("endless-sort", vec![like], &[])?;
            }
            _ => {}
        }
        Ok(size)
    }

    /// The input term for a dimension of a rule about totals.
    pub(super) fn sum_back(&mut self, sum: Sum) -> Made {
        match confined(self.t, sum.x, sum.summand) {
            _ if self
                .lowering
                .total_behind(sum.value)
                .is_some_and(|own| own.summand == sum.summand) =>
            {
                self.back(sum.value)
            }
            Some((range, TermId::ONE)) => self.size_of_range(range),
            _ if sum.summand == TermId::ONE => self.size_of_sort(sum.x),
            _ => Err("a-count-of-words-or-remainders".into()),
        }
    }

    /// `Σ factor·term`, as the checker reads a combination.
    pub(super) fn combination(&mut self, parts: &[(TermId, TermId)]) -> Made {
        let (mut added, mut taken) = (Vec::new(), Vec::new());
        for &(factor, term) in parts {
            let (side, factor) = match self.t.as_int(factor).cloned() {
                Some(own) if own < Int::ZERO => (&mut taken, self.t.int(-own)),
                _ => (&mut added, factor),
            };
            side.push(if factor == TermId::ONE {
                term
            } else {
                self.apply(Op::Mul, Family::Any, &[factor, term])?
            });
        }
        if added.is_empty() {
            let all = self.apply(Op::Add, Family::Any, &taken)?;
            return self.apply(Op::Sub, Family::Any, &[all]);
        }
        taken.insert(0, self.apply(Op::Add, Family::Any, &added)?);
        if taken.len() == 1 { Ok(taken[0]) } else { self.apply(Op::Sub, Family::Any, &taken) }
    }

    /// A step about a combination, with a new witness unless one is given. Gives the witness.
    pub(super) fn weigh(
        &mut self,
        rule: Rule,
        subject: TermId,
        at: Vec<TermId>,
        point: Result<TermId, SortId>,
    ) -> Made {
        let witness = point.unwrap_or_else(|sort| self.t.fresh_constant("point", sort));
        self.add(Step { at, witnesses: vec![witness], ..step(rule, subject) }).and(Ok(witness))
    }

    /// That a total is a combination of others, but for some points.
    pub(super) fn balance(
        &mut self,
        total: TermId,
        others: &[(Int, TermId)],
        at: Vec<TermId>,
    ) -> Made {
        let mut parts = vec![(TermId::ONE, total)];
        parts.extend(others.iter().map(|(factor, other)| (self.t.int(-factor), *other)));
        self.balance_of(total, &parts, at)
    }

    fn balance_of(&mut self, total: TermId, parts: &[(TermId, TermId)], at: Vec<TermId>) -> Made {
        let top = self.context.unfolder.top(self.t, total);
        let (subject, sort) = (self.combination(parts)?, self.t.sort(self.t.args(top)[0]));
        self.weigh(Rule::Balance, subject, at, Err(sort))
    }

    /// Takes one step from a total toward the kernel's.
    fn explain(&mut self, total: TermId, (x, range, summand): Summed) -> Made<()> {
        let (mut others, mut at) = (Vec::new(), Vec::new());
        let shifts = self.t.shifts(summand, x, &[x]);
        let distance = range.map(|(lo, hi)| self.t.minus(hi, lo));
        let cells = distance.and_then(|own| i64::try_from(self.t.as_int(own)?).ok());
        if let (Op::Ite, &[condition, yes, no]) = (self.t.op(summand), self.t.args(summand))
            && !self.t.mentions(condition, x)
        {
            for case in [yes, no] {
                let other = self.total_for((x, range, case))?;
                self.balance(total, &[(Int::ONE, other)], Vec::new())?;
            }
            return Ok(());
        } else if !self.t.mentions(summand, x) && !self.t.is_zero(summand) {
            return self.explain_constant(total, (x, range, summand));
        } else if let Some((point, _, elsewhere)) = self.lowering.exception(self.t, x, summand) {
            at.push(self.grounded_back(point)?);
            if !self.t.is_zero(elsewhere) {
                others.push((Int::ONE, (x, range, elsewhere)));
            }
        } else if let Some(values) = self.t.all_values(self.t.sort(x), SMALL_SORT) {
            at = values;
        } else if let (Some((lo, _)), Some(cells)) =
            (range, cells.filter(|&own| own <= SHORT_RANGE.into()))
        {
            for index in Vec::from_iter((0..cells).map(|by| self.t.offset(lo, by))) {
                at.push(self.grounded_back(index)?);
            }
        } else if let [shift] = shifts[..]
            && shift != Shift::NONE
        {
            return self.explain_shift(total, (x, range, summand), shift);
        } else if let Some(parts) = self
            .lowering
            .parts_of_total(self.t, (x, range, None), summand)
            .filter(|_| shifts.len() > 1)
        {
            others.extend(parts.into_iter().map(|(factor, range, own)| (factor, (x, range, own))));
        } else if !self.t.is_zero(summand) {
            return Err("a-total-in-closed-form".into());
        }
        let others = others.into_iter().map(|(factor, own)| Ok((factor, self.total_for(own)?)));
        let others = others.collect::<Made<Vec<(Int, TermId)>>>()?;
        self.balance(total, &others, at).map(drop)
    }

    fn explain_constant(&mut self, total: TermId, (x, range, summand): Summed) -> Made<()> {
        let size = match range {
            Some(range) => self.size_of_range(range)?,
            None => self.size_of_sort(x)?,
        };
        let opposite = self.t.scale(&Int::NEG_ONE, summand);
        let parts = [(TermId::ONE, total), (self.grounded_back(opposite)?, size)];
        self.balance_of(total, &parts, Vec::new())?;
        if range.is_none() {
            // Over an infinite sort it ends only if it is zero.
            self.balance(total, &[], Vec::new())?;
            let witnesses = vec![self.t.fresh_constant("far", self.t.sort(x))];
            self.add(Step { zero: vec![total], witnesses, ..step(Rule::Far, size) })?;
        }
        Ok(())
    }

    fn explain_shift(
        &mut self,
        total: TermId,
        (x, range, summand): Summed,
        shift: Shift,
    ) -> Made<()> {
        let (moved, range) =
            (shift.remove(self.t, x, summand), range.map(|own| shift.range(self.t, own)));
        let other = self.total_for((x, range, moved))?;
        let inside = range.map_or(TermId::TRUE, |(lo, hi)| self.t.within(lo, x, hi));
        let everywhere = self.t.when(inside, moved);
        let everywhere = self.t.lambda(&[x], everywhere);
        let at = vec![self.grounded_back(everywhere)?, self.grounded_back(shift.offset)?];
        let name = if shift.is_reversed { "mirrored-total" } else { "shifted-total" };
        let shown = self.law(name, at, &[])?.0;
        let same = self.t.args(self.t.args(shown)[1])[1];
        for (own, raw) in [other, total].into_iter().zip(self.t.args(same).to_vec()) {
            self.mark_as_tied(raw);
            self.balance(own, &[(Int::ONE, raw)], Vec::new())?;
        }
        Ok(())
    }
}
