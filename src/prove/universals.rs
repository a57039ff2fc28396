//! Ties a universal to what lowering makes of it. Most stay as they are. The others are compared at a few
//! points: each gets a witness, and each is instantiated at all of those.

use super::Made;
use super::builder::{Builder, step};
use crate::check::{Rule, Step};
use crate::rewrite::Input;
use crate::simplify::{Guard, Shift, extend_each};
use crate::term::{Op, OrderedSet, Set, SortId, TermId};
use crate::tuning::{MOST_COMPARED_INSTANCES, SMALL_SORT};

impl Builder<'_, '_> {
    /// The universals that connectives and definitions alone lead to, each as it is first written.
    fn universals(&mut self, formula: TermId) -> Vec<TermId> {
        let (mut found, mut stack, mut seen) = (Vec::new(), vec![formula], Set::default());
        while let Some(part) = stack.pop() {
            let top = self.context.unfolder.top(self.t, part);
            match self.t.op(top) {
                _ if self.t.sort(top) != SortId::BOOL || !seen.insert(top) => {}
                Op::Forall => found.push(part),
                Op::Not | Op::And | Op::Or | Op::Implies | Op::Eq | Op::Ite => {
                    stack.extend(self.t.args(top))
                }
                _ => {}
            }
        }
        found
    }

    pub(super) fn tie_universals(&mut self, formula: TermId) -> Made<()> {
        let is_read =
            matches!(self.t.op(formula), Op::Select | Op::Member | Op::App(_) | Op::Patterns);
        let is_defined = !is_read && self.context.unfolder.step(self.t, formula).is_some();
        let own = match is_defined || self.t.op(formula) == Op::Forall {
            true => self.universals(formula),
            false => return Ok(()),
        };
        if own.is_empty() {
            return Ok(());
        }
        for &universal in &own {
            let top = self.context.unfolder.top(self.t, universal);
            self.tied.extend([universal, top]);
        }
        let kernel = self.lowered(formula)?;
        for &universal in &own {
            if let Some(atom) = self.kept_as_it_is(universal) {
                self.read.entry(atom).or_insert(universal);
            }
        }
        let lowered = self.back(kernel)?;
        let others = self.universals(lowered);
        let [ours, theirs] = [&own, &others].map(|all| {
            Set::from_iter(all.iter().map(|&each| self.context.unfolder.ground(self.t, each)))
        });
        if ours == theirs {
            return Ok(());
        }
        self.compare([own, others].concat(), Vec::new())
    }

    /// The atom for a universal, if lowering leaves it its variables and its body.
    fn kept_as_it_is(&mut self, universal: TermId) -> Option<TermId> {
        let top = self.context.unfolder.top(self.t, universal);
        let (whole, mut args) =
            (self.lowering.translate(self.t, Input(top)), self.t.args(top).to_vec());
        let body = args.last_mut()?;
        *body = self.lowering.translate(self.t, Input(*body));
        if self.lowering.traits.has_tested_reads {
            *body = self.lowering.pruned(self.t, *body, &[]);
        }
        let is_kept = self.t.op(whole) == Op::Forall && self.t.args(whole) == args;
        is_kept.then(|| self.lowering.ground(self.t, whole))
    }

    /// Ties an extreme, or a chosen member, to the choices that lowering makes for it.
    pub(super) fn tie_choice(&mut self, term: TermId) -> Made<()> {
        let (op, args) = (self.t.op(term), self.t.args(term).to_vec());
        if self.t.op(args[0]) == Op::Empty {
            return Ok(());
        }
        let (name, sort) = match op {
            Op::Min => ("least-member", SortId::INT),
            Op::Max => ("greatest-member", SortId::INT),
            Op::ArrayMin => ("least-cell", SortId::INT),
            Op::ArrayMax => ("greatest-cell", SortId::INT),
            _ => ("chosen-member", self.t.sort(term)),
        };
        let (mut shown, mut points) = (Vec::new(), Vec::new());
        let kernel = self.lowered(term)?;
        for part in self.t.post_order(&[kernel], |_| true) {
            shown.extend(self.choice(part)?);
        }
        let mut stack = vec![kernel];
        while let Some(part) = stack.pop().filter(|_| matches!(op, Op::Min | Op::Max)) {
            match (self.t.op(part), self.t.args(part)) {
                (Op::Ite, &[_, yes, no]) => stack.extend([yes, no]),
                _ => points.push(self.back(part)?),
            }
        }
        shown.push(self.law(name, args.clone(), &[sort])?);
        let mut universals = Vec::new();
        for (formula, witnesses) in shown {
            universals.extend(self.universals(formula));
            points.extend(witnesses);
        }
        if matches!(op, Op::Min | Op::Max) {
            universals.push(self.t.make(Op::IsEmpty, &args, SortId::BOOL));
            points.extend(self.witnessed(universals[universals.len() - 1])?.1);
        }
        self.instantiate(&universals, &points.into_iter().collect())
    }

    /// The law by which the constant for a choice exists, if it is one.
    pub(super) fn choice(&mut self, constant: TermId) -> Made<Option<(TermId, Vec<TermId>)>> {
        let is_choice = |&form: &TermId| self.t.op(form) == Op::Choice;
        let Some(form) = self.lowering.form(constant).filter(is_choice) else { return Ok(None) };
        let all = Vec::from_iter(self.lowering.choices.keys().copied());
        let is_own = |&own: &TermId| {
            let other = self.t.is_closed(own).then(|| self.lowering.ground(self.t, own));
            // A choice that was made under a binder has other variables.
            other.and_then(|other| self.lowering.form(other)).is_some_and(|other| {
                self.context.unfolder.ground(self.t, other)
                    == self.context.unfolder.ground(self.t, form)
            })
        };
        let Some(choice) = all.into_iter().find(is_own) else {
            self.choices.push(constant);
            return Ok(None);
        };
        let (name, arguments) = self.lowering.choices[&choice].clone();
        let arguments = self.all_back(&arguments)?;
        let own = Step {
            at: arguments.clone(),
            witnesses: vec![constant],
            ..step(Rule::Law(name.to_owned()), TermId::TRUE)
        };
        self.witnesses.entry((name.to_owned(), arguments)).or_insert_with(|| vec![constant]);
        Ok(Some((self.add(own)?, vec![constant])))
    }

    pub(super) fn witnessed(&mut self, universal: TermId) -> Made<(TermId, Vec<TermId>)> {
        let top = self.context.unfolder.top(self.t, universal);
        let key = ("witness".to_owned(), vec![self.context.unfolder.ground(self.t, top)]);
        let variables = self.t.args(top).split_last().map_or(Vec::new(), |own| own.1.to_vec());
        let fresh = || {
            let all = variables.iter().map(|&x| self.t.fresh_constant("witness", self.t.sort(x)));
            all.chain([universal]).collect()
        };
        let mut witnesses = self.witnesses.entry(key).or_insert_with(fresh).clone();
        let subject = witnesses.pop().unwrap_or(universal);
        let shown =
            self.add(Step { witnesses: witnesses.clone(), ..step(Rule::Witness, subject) })?;
        Ok((shown, witnesses))
    }

    /// That the universals of one formula imply those of another, or that formula at some points.
    pub(super) fn restate(&mut self, known: TermId, formula: TermId) -> Made<()> {
        let all = [self.universals(known), self.universals(formula)].concat();
        self.compare(all, Vec::new())?;
        self.compare_further()
    }

    fn compare(&mut self, universals: Vec<TermId>, mut points: Vec<TermId>) -> Made<()> {
        let (mut all, mut next) = (OrderedSet::from_iter(universals), 0);
        while let Some(&universal) = all.get_index(next) {
            next += 1;
            let (shown, witnesses) = self.witnessed(universal)?;
            points.extend(witnesses);
            all.extend(self.universals(self.t.args(shown)[1]));
            points.extend(self.values_named_by(universal)?);
        }
        let all = Vec::from_iter(all);
        self.instantiate(&all, &points.iter().copied().collect())?;
        self.compared.push((all, points));
        Ok(())
    }

    /// The values that a universal's own equations give its variables, or all those of a tiny sort.
    fn values_named_by(&mut self, universal: TermId) -> Made<Vec<TermId>> {
        let top = self.context.unfolder.top(self.t, universal);
        let (mut variables, mut values) = (self.t.args(top).to_vec(), Vec::new());
        let body = variables.pop().unwrap_or(top);
        let body = self.lowering.translate(self.t, Input(body));
        for x in variables {
            values.extend(self.t.all_values(self.t.sort(x), SMALL_SORT).unwrap_or_default());
            for atom in self.t.post_order(&[body], |part| self.t.mentions(part, x)) {
                match self.t.guard_on(x, atom) {
                    Some(Guard::Is(value)) if self.t.is_closed(value) => {
                        values.push(self.grounded_back(value)?)
                    }
                    _ => {}
                }
            }
        }
        Ok(values)
    }

    /// Compares again, also at the indices that are read, moved back by each shift, and at the bounds.
    pub(super) fn compare_further(&mut self) -> Made<()> {
        for (universals, points) in std::mem::take(&mut self.compared) {
            for &universal in &universals {
                let result = self
                    .points_near(universal, &points)
                    .and_then(|near| self.instantiate(&[universal], &near));
                self.forgive(result)?;
            }
        }
        Ok(())
    }

    fn points_near(&mut self, universal: TermId, points: &[TermId]) -> Made<OrderedSet<TermId>> {
        let top = self.context.unfolder.top(self.t, universal);
        let (mut variables, mut near) = (self.t.args(top).to_vec(), OrderedSet::default());
        let body = variables.pop().unwrap_or(top);
        let body = self.lowering.translate(self.t, Input(body));
        for &x in &variables {
            let own = Vec::from_iter(
                points.iter().copied().filter(|&at| self.t.sort(at) == self.t.sort(x)),
            );
            near.extend(&own);
            for shift in self.t.shifts(body, x, &variables) {
                let offset = self.grounded_back(shift.offset)?;
                for &point in own.iter().filter(|_| offset != TermId::ZERO || shift.is_reversed) {
                    near.insert(Shift { offset, ..shift }.undo(self.t, point));
                }
            }
            for atom in self.t.post_order(&[body], |part| self.t.mentions(part, x)) {
                match self.t.guard_on(x, atom) {
                    Some(Guard::Below(cut) | Guard::AtLeast(cut))
                        if self.t.is_closed(cut) && variables.len() == 1 =>
                    {
                        let cut = self.grounded_back(cut)?;
                        near.extend(
                            (0..crate::tuning::SHORT_RANGE).map(|by| self.t.offset(cut, by.into())),
                        );
                    }
                    Some(Guard::Is(value)) if let &[y] = self.t.free(value) => {
                        for &point in points
                            .iter()
                            .filter(|&&at| self.t.sort(at) == self.t.sort(y))
                            .collect::<Vec<_>>()
                        {
                            let value = self.back(value)?;
                            near.insert(self.t.substitute(value, &[(y, point)]));
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(near)
    }

    /// Each universal, and each that its instances hold, at all tuples of the points.
    fn instantiate(&mut self, universals: &[TermId], points: &OrderedSet<TermId>) -> Made<()> {
        let (mut all, mut next, mut count) =
            (OrderedSet::from_iter(universals.iter().copied()), 0, 0);
        while let Some(&universal) = all.get_index(next).filter(|_| count < MOST_COMPARED_INSTANCES)
        {
            next += 1;
            let (top, mut tuples) =
                (self.context.unfolder.top(self.t, universal), vec![Vec::new()]);
            for &x in self.t.args(top).split_last().map_or(&[][..], |own| own.1) {
                let fits = points.iter().copied().filter(|&at| self.t.sort(at) == self.t.sort(x));
                tuples = extend_each(&tuples, &Vec::from_iter(fits));
                tuples.truncate(MOST_COMPARED_INSTANCES);
            }
            count += tuples.len();
            for tuple in tuples {
                let shown = self.instance(universal, tuple)?;
                for inner in self.universals(self.t.args(shown)[1]) {
                    all.insert(inner);
                    self.witnessed(inner)?;
                }
            }
        }
        Ok(())
    }
}
