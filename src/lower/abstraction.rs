//! The ground abstraction. `ground` puts a constant in the place of each closed kernel form, and
//! `activate` notes in which polarity a formula depends on it: a universal that only has to be false
//! needs a witness and no instances, and a total that only lemmas mention needs no checking.

use super::kernel::{Run, Total, Universal};
use super::names::{Role, is_composite};
use super::read::Write;
use super::total::confined;
use super::{Basis, Lowering};
use crate::scoped::{Members, Table, scoped};
use crate::term::{Op, Set, Size, SortId, SortKind, SymbolId, TermId, Terms, deep};

/// A set of the bits below.
pub(super) type Polarity = u8;
const MENTIONED: Polarity = 1;
pub(super) const POSITIVE: Polarity = 2;
pub(super) const NEGATIVE: Polarity = 4;
const BOTH: Polarity = POSITIVE | NEGATIVE;

#[derive(Default)]
pub struct State {
    grounded: Table<TermId, TermId>,
    /// The form that each constant stands for, and how lowering first wrote it.
    forms: Table<TermId, (TermId, Option<TermId>)>,
    active: Table<TermId, Polarity>,
    private: Members<TermId>,
    facts: Members<TermId>,
}
scoped!(State: grounded, forms, active, private, facts);

impl Lowering {
    /// Asserts a kernel formula whose forms the theories must check.
    pub fn assume(&mut self, t: &mut Terms, kind: Basis, formula: TermId) -> bool {
        if kind == Basis::Input {
            self.kernel.distinct.extend(
                t.conjuncts(formula).into_iter().filter(|&part| t.op(part) == Op::Distinct),
            );
        }
        self.learn(t, kind, TermId::TRUE, formula)
    }

    /// Asserts `premise → conclusion`, where only the conclusion brings new forms to check. Returns
    /// whether that is news.
    pub fn learn(
        &mut self,
        t: &mut Terms,
        kind: Basis,
        premise: TermId,
        conclusion: TermId,
    ) -> bool {
        let (premise, conclusion) = (self.ground(t, premise), self.ground(t, conclusion));
        let formula = t.implies(premise, conclusion);
        if formula == TermId::TRUE {
            return false;
        }
        let known = self.abstraction.active.len() + self.asserted.len();
        self.activate(t, premise, MENTIONED);
        self.activate(t, conclusion, MENTIONED | POSITIVE);
        if self.abstraction.facts.insert(formula) {
            if t.op(formula) == Op::And {
                self.abstraction.facts.extend(t.args(formula).iter().copied());
            }
            self.asserted.push((kind, formula));
        }
        self.abstraction.active.len() + self.asserted.len() > known
    }

    /// Asserts a consequence of what is known, which brings no new form to check.
    pub fn note(&mut self, t: &mut Terms, kind: Basis, formula: TermId) -> bool {
        let refuted = t.not(formula);
        self.learn(t, kind, refuted, TermId::FALSE)
    }

    /// Makes a term's reads known to the candidate, and its forms to the theories.
    pub fn track(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let term = self.ground(t, term);
        self.activate(t, term, MENTIONED | BOTH);
        self.kernel.tracked.push(term);
        term
    }

    /// Whether a ground formula is asserted as it stands.
    pub fn is_fact(&self, formula: TermId) -> bool {
        self.abstraction.facts.contains(&formula)
    }

    /// The closed form that a constant stands for.
    pub fn form(&self, constant: TermId) -> Option<TermId> {
        self.abstraction.forms.get(&constant).map(|&(form, _)| form)
    }

    /// The smallest input term whose lowering has the form behind `constant`, for messages.
    pub fn source(&self, t: &Terms, constant: TermId) -> TermId {
        let forms = &self.abstraction.forms;
        let form =
            forms.get(&constant).map_or(constant, |&(form, written)| written.unwrap_or(form));
        let results: Vec<TermId> = self.lowered.values().copied().collect();
        let mut holders = Set::from_iter([form]);
        for term in t.post_order(&results, |term| term >= form) {
            let is_image = matches!(t.op(term), Op::App(symbol) if self.kernel.images.get(&symbol).is_some_and(|image| image.total == form));
            if is_image || t.args(term).iter().any(|arg| holders.contains(arg)) {
                holders.insert(term);
            }
        }
        let sources = self.lowered.iter().filter(|(_, result)| holders.contains(result));
        sources.map(|((source, _), _)| *source).min().unwrap_or(form)
    }

    pub fn ground(&mut self, t: &mut Terms, term: TermId) -> TermId {
        if t.args(term).is_empty() || self.is_stopped() {
            return term;
        }
        if let Some(&known) = self.abstraction.grounded.get(&term) {
            return known;
        }
        let result = deep(|| self.ground_level(t, term));
        self.abstraction.grounded.insert(term, result);
        if let Some(&(form, None)) = self.abstraction.forms.get(&result) {
            self.abstraction.forms.insert(result, (form, Some(term)));
        }
        result
    }

    fn ground_level(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, sort, mut args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        let is_form = t.is_closed(term) && op.binds();
        if is_form && let [variables @ .., body] = &mut args[..] {
            let mut renaming = Vec::new();
            for position in 0..variables.len() {
                let canonical = t.variable(t.sort(variables[position]), &variables[..position]);
                renaming.push((std::mem::replace(&mut variables[position], canonical), canonical));
            }
            *body = t.instantiate(*body, &renaming);
        }
        if let (Op::App(link), false) = (op, t.is_closed(term))
            && let Some(&write) = self.kernel.writes.get(&link)
        {
            let cell = write.unfold(t, args[0]);
            return self.ground(t, cell);
        }
        if matches!(op, Op::TreeSum | Op::TreeIn(_)) && t.is_closed(term) {
            let measured = self.measure(t, op, &args);
            return self.ground(t, measured);
        }
        args.iter_mut().for_each(|arg| *arg = self.ground(t, *arg));
        let name = match op {
            _ if !t.is_closed(term) => None,
            Op::Total if sort == SortId::REAL => {
                return self.closed_real_total(t, args[0], args[1]);
            }
            Op::Total | Op::Finite => return self.ground_total(t, op, args[0], args[1]),
            Op::Forall => Some("all"),
            Op::Choice => Some("choice"),
            Op::Star => Some("star"),
            Op::InRe => Some("matches"),
            _ => None,
        };
        match name {
            Some(name) => {
                let form = t.make(op, &args, sort);
                self.name_form(t, name, form)
            }
            None if args == t.args(term) => term,
            None => t.simplify(op, &args, sort),
        }
    }

    fn name_form(&mut self, t: &mut Terms, name: &'static str, form: TermId) -> TermId {
        let constant = self.names.constant(t, (name, form, 0), t.sort(form));
        self.abstraction.forms.get_or(constant, || (form, None));
        constant
    }

    fn ground_total(&mut self, t: &mut Terms, op: Op, x: TermId, summand: TermId) -> TermId {
        if !t.mentions(summand, x) && (summand == TermId::ZERO || t.size(t.sort(x)) != Size::Open) {
            let total = self.total(t, x, None, summand);
            let result = if op == Op::Total { total.value } else { total.finite };
            if t.op(result) != op {
                return result;
            }
        }
        if op == Op::Finite && self.vanishes_far_out(t, x, summand) {
            return TermId::TRUE;
        }
        let (name, sort) =
            if op == Op::Total { ("total", SortId::INT) } else { ("finite", SortId::BOOL) };
        let form = t.make(op, &[x, summand], sort);
        self.name_form(t, name, form)
    }

    /// Returns whether the term mentions a private witness.
    fn activate(&mut self, t: &mut Terms, term: TermId, polarity: Polarity) -> bool {
        let op = t.op(term);
        if op.is_literal() && t.sort(term).index() <= SortId::STRING.index()
            || matches!(op, Op::Var(_))
            || self.is_stopped()
        {
            return false;
        }
        let as_operand = if polarity & BOTH == 0 { polarity } else { polarity | BOTH };
        let polarity = if t.sort(term) == SortId::BOOL { polarity } else { as_operand };
        let known = self.abstraction.active.get(&term).copied().unwrap_or_default();
        let new = polarity & !known;
        if new == 0 {
            return self.abstraction.private.contains(&term);
        }
        self.abstraction.active.insert(term, known | new);
        if new & MENTIONED != 0 {
            self.note_call(t, term);
        }
        let mut private = self.names.role_of(t, term) == Role::Private;
        for position in 0..t.args(term).len() {
            let inherited = match op {
                Op::And | Op::Or | Op::Forall => polarity,
                Op::Ite if position > 0 => polarity,
                Op::Not => {
                    polarity & MENTIONED | (polarity & POSITIVE) << 1 | (polarity & NEGATIVE) >> 1
                }
                _ => as_operand,
            };
            let arg = t.args(term)[position];
            private |= deep(|| self.activate(t, arg, inherited));
        }
        if private {
            self.abstraction.private.insert(term);
        } else if t.is_closed(term) {
            deep(|| self.register(t, term, new));
        }
        private
    }

    fn register(&mut self, t: &mut Terms, term: TermId, new: Polarity) {
        if new & MENTIONED != 0 {
            self.register_read(t, term);
        }
        if let (Op::App(symbol), true) = (t.op(term), new & MENTIONED != 0)
            && let Some(&image) = self.kernel.images.get(&symbol)
        {
            let element = t.args(term)[0];
            let total = t.instantiate(image.total, &[(image.y, element)]);
            let total = self.ground(t, total);
            self.kernel.counted.insert(total, element);
            let tie = t.eq(term, total);
            self.assume(t, Basis::Image, tie);
        }
        let Some(form) = self.form(term) else { return };
        let args = t.args(form).to_vec();
        match (t.op(form), &args[..]) {
            (Op::Forall, &[ref variables @ .., body]) => {
                self.register_universal(t, term, variables, body, new)
            }
            (Op::Choice, &[variable, body]) if new & MENTIONED != 0 => {
                let chosen = t.instantiate(body, &[(variable, term)]);
                self.assume(t, Basis::Choice, chosen);
            }
            (Op::Finite, &[x, summand]) => {
                let total = self.ground_total(t, Op::Total, x, summand);
                self.activate(t, total, MENTIONED | new);
            }
            (Op::Total, &[x, summand]) => self.register_total(t, term, x, summand, new),
            (Op::Star, _) => self.register_star(t, term, form, new),
            (Op::InRe, &[lo, hi, regex]) if new & MENTIONED != 0 => {
                args.iter().for_each(|&arg| _ = self.activate(t, arg, MENTIONED | BOTH));
                let is_regex = |part: TermId| t.sort(part) == SortId::REG_LAN;
                let letters = t
                    .post_order(&[regex], is_regex)
                    .into_iter()
                    .filter(|&part| t.op(part) == Op::ReAt);
                let (letters, x): (Vec<TermId>, TermId) =
                    (letters.collect(), t.variable(SortId::INT, &[]));
                let letters =
                    letters.into_iter().map(|letter| t.beta(t.args(letter)[0], &[x])).collect();
                self.kernel.runs.push(Run { atom: term, range: (lo, hi), regex, x, letters });
            }
            _ => {}
        }
    }

    fn register_read(&mut self, t: &mut Terms, term: TermId) {
        let sort = t.sort(term);
        if let Op::App(symbol) = t.op(term) {
            self.kernel.reads.push(term);
            if let Some(&write) = self.kernel.writes.get(&symbol) {
                self.register_write(t, symbol, write);
            }
            if self.names.role(symbol).is_natural() {
                let natural = t.le(TermId::ZERO, term);
                self.note(t, Basis::Natural, natural);
            }
        }
        let is_opaque = matches!(t.kind(sort), SortKind::Declared(_) | SortKind::Tree(_))
            || is_composite(t, sort);
        if is_opaque && matches!(t.op(term), Op::App(_) | Op::Field(..) | Op::Numeral(_)) {
            self.kernel.opaque.push(term);
            if matches!(t.kind(sort), SortKind::Tree(_)) {
                self.register_tree(t, term);
            }
        }
    }

    /// The candidate follows a chain of writes by itself, so it needs the terms along it.
    fn register_write(&mut self, t: &mut Terms, link: SymbolId, write: Write) {
        let (mut link, mut write) = (link, write);
        loop {
            let x = t.variable(t.sort(write.index), &[]);
            let visited = t.app(link, &[x]);
            if self.abstraction.active.contains_key(&visited) {
                return;
            }
            self.abstraction.active.insert(visited, MENTIONED);
            (write.index, write.value) = (self.track(t, write.index), self.track(t, write.value));
            if let super::Below::Constant(value) = &mut write.below {
                *value = self.track(t, *value);
            }
            self.kernel.writes.insert(link, write);
            let super::Below::Array(below) = write.below else { return };
            let Some(&next) = self.kernel.writes.get(&below) else { return };
            (link, write) = (below, next);
        }
    }

    fn affirm(&mut self, t: &mut Terms, universal: Universal) {
        let stand_in = match universal.variables[..] {
            [y] if let Some(body) = self.with_images(t, y, universal.body) => {
                Some(t.forall(&[y], body))
            }
            _ => self.shifted_universal(t, &universal.variables, universal.body),
        };
        if let Some(formula) = stand_in.or_else(|| self.taken_as_short(t, &universal)) {
            self.learn(t, Basis::Shift, universal.atom, formula);
            return;
        }
        self.add_universal(t, universal.clone());
        self.state_from_other_sides(t, &universal);
        self.find_bridges(t, &universal);
        self.find_recurrences(t, &universal);
        self.note_for_counting(t, &universal);
    }

    pub(super) fn add_universal(&mut self, t: &mut Terms, universal: Universal) {
        self.activate(t, universal.body, MENTIONED | POSITIVE);
        self.kernel.universals.push(universal);
    }

    fn register_universal(
        &mut self,
        t: &mut Terms,
        atom: TermId,
        variables: &[TermId],
        body: TermId,
        new: Polarity,
    ) {
        if new & POSITIVE != 0 {
            self.affirm(t, Universal { atom, variables: variables.to_vec(), body });
        }
        if new & NEGATIVE != 0 {
            let mut witnesses = Vec::new();
            for (position, &variable) in variables.iter().enumerate() {
                witnesses.push((
                    variable,
                    self.names.constant(t, ("witness", atom, position), t.sort(variable)),
                ));
            }
            let holds = t.instantiate(body, &witnesses);
            let (denied, refuted) = (t.not(atom), t.not(holds));
            let facts = [refuted, self.induction_hypothesis(t, body, &witnesses)];
            let least = t.and(&facts);
            self.learn(t, Basis::Witness, denied, least);
        }
    }

    fn register_total(
        &mut self,
        t: &mut Terms,
        value: TermId,
        x: TermId,
        summand: TermId,
        new: Polarity,
    ) {
        let finite = self.ground_total(t, Op::Finite, x, summand);
        if new & BOTH != 0 {
            self.activate(t, summand, MENTIONED | BOTH);
            self.activate(t, finite, MENTIONED | BOTH);
            self.note_supports(t, x, summand);
            self.kernel.totals.push(Total { value, finite, x, summand });
        }
        if let Some((range, inner)) = confined(t, x, summand) {
            self.note_window(t, inner, range, new & BOTH != 0);
        }
        if new & MENTIONED == 0 {
            return;
        }
        if self.is_natural(t, summand) {
            let natural = t.le(TermId::ZERO, value);
            let natural = t.implies(finite, natural);
            self.note(t, Basis::Natural, natural);
        }
        let Some(((lo, hi), inner)) = confined(t, x, summand) else { return };
        let (empty, zero, length) = (t.le(hi, lo), t.eq(value, TermId::ZERO), t.minus(hi, lo));
        let is_indicator =
            matches!((t.op(inner), t.args(inner)), (Op::Ite, &[_, TermId::ONE, TermId::ZERO]));
        let fits = if is_indicator { t.le(value, length) } else { TermId::TRUE };
        let bounded = t.ite(empty, zero, fits);
        self.note(t, Basis::Range, bounded);
        self.register_range(t, inner, (lo, hi), value);
    }
}
