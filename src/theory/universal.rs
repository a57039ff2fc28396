//! Universals at named points. An instance is added only when the candidate violates it. Cells that
//! no read names are first filled in from the true universals, so that a chain of equalities is
//! followed in one round, and a clash brings the whole chain as lemmas.

use super::candidate::{Key, Origin, Point, number};
use super::domain::{Anchor, Form};
use super::memory::Once;
use super::shape::Slot;
use super::{Check, Result};
use crate::lower::{Basis, Lowering, Role, extend_each};
use crate::model::Value;
use crate::term::{Op, OrderedSet, TermId, Terms, deep};

/// Instances added for one universal over several variables in one round.
const BATCH: usize = 60;
/// Points with one value, up to which all get the instance that one of them needs.
const SMALL_CLASS: usize = 3;
/// Tuples looked at for one universal outside the fragment in one round.
const MOST_IRREGULAR_TUPLES: usize = 20_000;

pub fn instantiate(
    t: &mut Terms,
    lowering: &mut Lowering,
    universal: usize,
    points: &[TermId],
) -> bool {
    let universal = &lowering.kernel.universals[universal];
    let pairs: Vec<(TermId, TermId)> =
        universal.variables.iter().copied().zip(points.iter().copied()).collect();
    let (atom, instance) = (universal.atom, t.instantiate(universal.body, &pairs));
    lowering.learn(t, Basis::Instance, atom, instance)
}

/// Steps through all tuples below `limits`; `false` after the last.
pub fn advance(tuple: &mut [usize], limits: &[usize]) -> bool {
    for (digit, &limit) in tuple.iter_mut().zip(limits).rev() {
        *digit += 1;
        if *digit < limit {
            return true;
        }
        *digit = 0;
    }
    false
}

impl Check<'_> {
    fn is_set_aside(&self, universal: usize) -> bool {
        self.memory.stays_inside
            && self.domains.shape(Form::Universal(universal)).outside().is_some()
    }

    /// Leaves the universals outside the fragment unchecked, so that a goal that needs none of them
    /// is not buried under their instances.
    pub fn stay_inside(&mut self) {
        self.memory.stays_inside = true;
    }

    pub(super) fn is_true(&mut self, universal: usize) -> bool {
        !self.is_set_aside(universal)
            && !self.candidate.idle.contains(&self.lowering.kernel.universals[universal].atom)
            && self.candidate.holds(self.t, self.lowering.kernel.universals[universal].atom)
    }

    /// Returns whether any instance was added.
    pub(super) fn check_universals(&mut self) -> Result<bool> {
        let (mut news, count) = (false, self.lowering.kernel.universals.len());
        let active: Vec<bool> = (0..count).map(|universal| self.is_true(universal)).collect();
        let is_unary = |this: &Self, universal: usize| {
            let shape = this.domains.shape(Form::Universal(universal));
            shape.usages.len() == 1 && !shape.alternating
        };
        let mut found = Vec::new();
        for domain in 0..self.domains.all.len() {
            let members =
                self.domains.all[domain].universals.iter().map(|&(universal, _)| universal);
            let unary: Vec<usize> = members
                .filter(|&universal| active[universal] && is_unary(self, universal))
                .collect();
            for value in (0..self.domains.all[domain].named.len()).filter(|_| !unary.is_empty()) {
                self.budget.poll()?;
                found.extend(self.violations_at(domain, value, &unary));
            }
        }
        for universal in (0..count).filter(|&universal| active[universal]) {
            if !is_unary(self, universal) {
                found.extend(
                    self.violated_tuples(universal)?.into_iter().map(|points| (universal, points)),
                );
            }
        }

        for (universal, points) in found {
            self.budget.poll()?;
            news |= instantiate(self.t, self.lowering, universal, &points);
        }
        Ok(news)
    }

    /// Whether the last evaluation read, at a computed index, a cell that some form constrains.
    fn missed_constrained_cell(&mut self, form: Form) -> bool {
        let Some(symbol) = self.candidate.missed.take() else { return false };
        let owner = self.lowering.names.owner(symbol);
        let constrained =
            |&slot: &Slot| slot.0 == owner && self.domains.position(Anchor::Slot(slot)).is_some();
        self.domains.shape(form).nested.iter().any(constrained)
    }

    fn violations_at(
        &mut self,
        domain: usize,
        position: usize,
        unary: &[usize],
    ) -> Vec<(usize, Vec<TermId>)> {
        let Some((value, class)) = self.domains.all[domain].named.get_index(position) else {
            return Vec::new();
        };
        let (value, class) = (value.clone(), class.clone());
        let x = self.lowering.kernel.universals[unary[0]].variables[0];
        self.candidate.bind([(x, Point::named(value.clone()))]);
        let (mut open, mut suspects) = (unary.to_vec(), Vec::new());
        loop {
            let mut progress = false;
            open.retain(|&universal| {
                let body = self.lowering.kernel.universals[universal].body;
                if self.candidate.known(self.t, body).is_none() {
                    progress |= self.force(body, true, universal);
                }
                let truth = self.candidate.known(self.t, body);
                suspects.extend((truth == Some(Value::Bool(false))).then_some(universal));
                truth.is_none()
            });
            if !progress {
                break;
            }
            open.reverse();
        }
        let mut instances = Vec::new();
        for universal in suspects.into_iter().chain(open) {
            self.candidate.missed = None;
            let holds =
                self.candidate.holds(self.t, self.lowering.kernel.universals[universal].body);
            if holds && !self.missed_constrained_cell(Form::Universal(universal)) {
                continue;
            }
            let (chain, mut points) = self.reasons(universal, x);
            if points.is_empty() || class.len() <= SMALL_CLASS {
                points.extend(class.iter().take(SMALL_CLASS));
            }
            instances.extend(
                chain
                    .into_iter()
                    .flat_map(|step| points.iter().map(move |&point| (step, vec![point]))),
            );
        }
        instances
    }

    /// The universals whose suggestions `universal` reads at the bound point, itself among them, and
    /// the index terms of the reads that they start from.
    fn reasons(&mut self, universal: usize, x: TermId) -> (OrderedSet<usize>, OrderedSet<TermId>) {
        let (mut chain, mut points) = (OrderedSet::from_iter([universal]), OrderedSet::default());
        let mut next = 0;
        while let Some(&step) = chain.get_index(next) {
            next += 1;
            let shape = self.domains.shape(Form::Universal(step));
            for &pin in shape.usages.iter().flat_map(|usage| &usage.pins) {
                if self.candidate.value(self.t, pin) == self.candidate.value(self.t, x) {
                    points.insert(pin);
                }
            }
            for &cell in &shape.cells {
                let position = self.t.args(cell).iter().position(|&arg| arg == x);
                match self.origin(cell) {
                    Some(Origin::Universal(earlier))
                        if self.lowering.kernel.universals[earlier].variables == [x] =>
                    {
                        chain.insert(earlier);
                    }
                    Some(Origin::Read(read)) => {
                        points.extend(position.map(|at| self.t.args(read)[at]))
                    }
                    Some(Origin::Write(read)) => {
                        points.extend(position.map(|_| self.t.args(read)[0]));
                        self.stale_reads.insert(read);
                    }
                    _ => {}
                }
            }
        }
        (chain, points)
    }

    fn origin(&mut self, cell: TermId) -> Option<Origin> {
        let Op::App(symbol) = self.t.op(cell) else { return None };
        let key: Key =
            self.t.args(cell).iter().map(|&arg| self.candidate.value(self.t, arg)).collect();
        self.candidate.entry(symbol, &key).map(|&(_, origin)| origin)
    }

    /// Suggests cells that give an undetermined formula the wanted truth value, where there is no choice
    /// of which part to satisfy. Returns whether it suggested any.
    fn force(&mut self, formula: TermId, wanted: bool, by: usize) -> bool {
        let t = &*self.t;
        match (t.op(formula), t.args(formula).to_vec().as_slice()) {
            (Op::Not, &[inner]) => self.force(inner, !wanted, by),
            (op @ (Op::And | Op::Or), parts) => {
                let open: Vec<TermId> = parts
                    .iter()
                    .copied()
                    .filter(|&part| self.candidate.known(t, part).is_none())
                    .collect();
                let is_forced = (op == Op::And) == wanted || open.len() == 1;
                let mut progress = false;
                for part in open.into_iter().filter(|_| is_forced) {
                    progress |= self.candidate.known(self.t, part).is_none()
                        && deep(|| self.force(part, wanted, by));
                }
                progress
            }
            (op @ (Op::Eq | Op::Le), &[a, b]) if wanted => {
                match (self.candidate.known(t, a), self.candidate.known(t, b)) {
                    (Some(value), None) => self.assign(b, value, by),
                    (None, Some(value)) if op == Op::Eq => self.assign(a, value, by),
                    _ => false,
                }
            }
            _ => self.assign(formula, Value::Bool(wanted), by),
        }
    }

    fn assign(&mut self, mut term: TermId, value: Value, by: usize) -> bool {
        let t = &*self.t;
        while let (Op::Ite, &[condition, yes, no]) = (t.op(term), t.args(term)) {
            let Some(truth) = self.candidate.known(t, condition) else { return false };
            term = if truth == Value::Bool(true) { yes } else { no };
        }
        let Op::App(symbol) = t.op(term) else { return false };
        let role = self.lowering.names.role(symbol);
        let is_direct =
            t.args(term).iter().all(|&arg| t.is_closed(arg) || matches!(t.op(arg), Op::Var(_)));
        let is_legal = !(role.is_natural() && *number(&value) < 0.into());
        let key: Option<Key> =
            t.args(term).iter().map(|&arg| self.candidate.known(t, arg)).collect();
        let Some(key) = key.filter(|_| is_direct && is_legal && role != Role::Image) else {
            return false;
        };
        self.candidate.suggest(symbol, key, value, Origin::Universal(by));
        true
    }

    fn violated_tuples(&mut self, universal: usize) -> Result<Vec<Vec<TermId>>> {
        let form = Form::Universal(universal);
        let (shape, definition) =
            (self.domains.shape(form), self.lowering.kernel.universals[universal].clone());
        let classes: Vec<Vec<(Value, Vec<TermId>)>> = (0..definition.variables.len())
            .map(|position| {
                self.domains.of_variable(form, position).named.clone().into_iter().collect()
            })
            .collect();
        let limits: Vec<usize> = classes.iter().map(Vec::len).collect();
        let (mut tuple, mut violated, mut looked_at) = (vec![0; limits.len()], Vec::new(), 0);
        while !limits.contains(&0)
            && (shape.outside().is_none() || looked_at < MOST_IRREGULAR_TUPLES)
        {
            looked_at += 1;
            if looked_at % 256 == 0 {
                self.budget.poll()?;
            }
            let chosen = || tuple.iter().zip(&classes).map(|(&digit, class)| &class[digit]);
            let points = chosen().map(|(value, _)| Point::named(value.clone()));
            self.candidate.bind(definition.variables.iter().copied().zip(points));
            self.candidate.missed = None;
            let holds = match shape.alternating {
                true => self.candidate.known(self.t, definition.body) == Some(Value::Bool(true)),
                false => {
                    self.candidate.holds(self.t, definition.body)
                        && !self.missed_constrained_cell(form)
                }
            };
            if !holds {
                let first: Vec<TermId> = chosen().map(|(_, class)| class[0]).collect();
                if !shape.alternating || self.memory.done.insert(Once::Instance(universal, first)) {
                    violated.push(tuple.clone());
                }
            }
            if !advance(&mut tuple, &limits) || shape.outside().is_some() && violated.len() >= BATCH
            {
                break;
            }
        }
        // Points that lie close together say the most about order.
        violated.sort_by_key(|tuple| {
            tuple.iter().max().unwrap_or(&0) - tuple.iter().min().unwrap_or(&0)
        });
        let mut instances = Vec::new();
        for tuple in violated {
            let chosen = tuple.iter().zip(&classes).map(|(&digit, class)| &class[digit].1);
            let most = if limits.len() <= 2 { SMALL_CLASS } else { 1 };
            instances.extend(chosen.fold(vec![Vec::new()], |all, class| {
                extend_each(&all, &class[..class.len().min(most)])
            }));
            if instances.len() >= BATCH.max(2 * limits[0]) && !shape.alternating {
                break;
            }
        }
        Ok(instances)
    }
}
