//! Notes in which polarity the ground formula depends on each form, and states what that calls for: a
//! universal that only has to be false needs a witness and no instances, and a total that only lemmas
//! mention needs no checking.

use super::Facts;
use super::kernel::Universal;
use crate::lower::{Below, Key, Role, confined, is_composite};
use crate::rules::{self, Basis, Lemma, Sum, Way};
use crate::scoped::{Members, Saved, Table, scoped};
use crate::term::{Op, SortId, SortKind, SymbolId, TermId, Terms, deep};

/// A set of the bits below.
type Polarity = u8;
const MENTIONED: Polarity = 1;
const POSITIVE: Polarity = 2;
const NEGATIVE: Polarity = 4;
const BOTH: Polarity = POSITIVE | NEGATIVE;

#[derive(Default)]
pub struct Active {
    terms: Table<TermId, Polarity>,
    private: Members<TermId>,
    /// How many of lowering's side conditions, and of its trees, have been seen.
    seen: Saved<(usize, usize)>,
}
scoped!(Active: terms, private, seen);

impl Facts {
    /// Asserts a lemma, if a rule gave one. Only its conclusion brings new forms to check. Returns
    /// whether it is news.
    pub fn learn(&mut self, t: &mut Terms, lemma: impl Into<Option<Lemma>>) -> bool {
        let Some(lemma) = lemma.into().map(|lemma| self.grounded(t, lemma)) else { return false };
        self.catch_up(t);
        if t.implies(lemma.premise(), lemma.conclusion()) == TermId::TRUE {
            return false;
        }
        let known = self.active.terms.len() + self.asserted().len();
        self.activate(t, lemma.premise(), MENTIONED);
        self.activate(t, lemma.conclusion(), MENTIONED | POSITIVE);
        self.assert(t, lemma);
        self.active.terms.len() + self.asserted().len() > known
    }

    /// Makes a term's reads known to the candidate, and its forms to the theories.
    pub fn track(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let term = self.ground(t, term);
        self.catch_up(t);
        self.activate(t, term, MENTIONED | BOTH);
        self.kernel.tracked.push(term);
        term
    }

    /// Takes in what translations have brought beside their results.
    pub(super) fn catch_up(&mut self, t: &mut Terms) {
        while let Some(lemma) = self.side_condition(self.active.seen.0) {
            self.active.seen.0 += 1;
            deep(|| self.learn(t, lemma));
        }
        while let Some((&tree, _)) = self.trees.get_index(self.active.seen.1) {
            self.active.seen.1 += 1;
            deep(|| self.track(t, tree));
        }
    }

    /// Shows the universals in the premise of a lemma, by an instance of `atom` at each one's witness.
    /// `points` gives the points of that instance.
    pub(super) fn discharge(
        &mut self,
        t: &mut Terms,
        lemma: &Lemma,
        atom: TermId,
        points: impl Fn(&mut Terms, TermId) -> Vec<TermId>,
    ) {
        let premise = self.ground(t, lemma.premise());
        for claim in t.conjuncts(premise).into_iter().filter(|&claim| claim != atom) {
            let Some((_, body)) = self.universal(t, claim) else { continue };
            let role = self.role_of_witness(t, body);
            if let Some((denial, witnesses)) = rules::witness(t, self, (claim, role), &[]) {
                let points = points(t, witnesses[0]);
                for lemma in [Some(denial), rules::instance(t, self, atom, &points)] {
                    let lemma = lemma.map(|lemma| lemma.unchecked(t));
                    self.learn(t, lemma);
                }
            }
        }
    }

    /// A witness that only some lemmas need is private, unless it would be a parameter of a form.
    pub(super) fn role_of_witness(&self, t: &Terms, body: TermId) -> Role {
        let parts = t.post_order(&[body], |part| !t.is_closed(part));
        if parts.into_iter().any(|part| t.op(part).is_form()) { Role::Plain } else { Role::Private }
    }

    /// Has the theories check a universal wherever a candidate says that it holds.
    pub(super) fn rely_on(&mut self, t: &mut Terms, atom: TermId) {
        self.activate(t, atom, MENTIONED | POSITIVE);
        self.kernel.tracked.push(atom);
    }

    /// Returns whether the term mentions a private witness.
    fn activate(&mut self, t: &mut Terms, term: TermId, polarity: Polarity) -> bool {
        let op = t.op(term);
        if op.is_literal() && t.sort(term).index() <= SortId::STRING.index()
            || matches!(op, Op::Var(_))
        {
            return false;
        }
        let as_operand = if polarity & BOTH == 0 { polarity } else { polarity | BOTH };
        let polarity = if t.sort(term) == SortId::BOOL { polarity } else { as_operand };
        let known = self.active.terms.get(&term).copied().unwrap_or_default();
        let new = polarity & !known;
        if new == 0 {
            return self.active.private.contains(&term);
        }
        self.active.terms.insert(term, known | new);
        if new & MENTIONED != 0 {
            self.note_call(t, term);
            if let Some(Key::Prefix(summand)) = self.names.key_of(t, term) {
                self.note_bound(t, t.args(summand)[1], t.args(term)[0]);
            }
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
            self.active.private.insert(term);
        } else if t.is_closed(term) {
            deep(|| self.register(t, term, new));
        }
        private
    }

    fn register(&mut self, t: &mut Terms, term: TermId, new: Polarity) {
        let is_new = new & MENTIONED != 0;
        if is_new {
            self.register_read(t, term);
            self.compare_real_sums(t, term);
            self.note_quotient(t, term);
        }
        let Some(form) = self.form(term) else { return };
        match (t.op(form), &t.args(form).to_vec()[..]) {
            (Op::Forall, &[ref variables @ .., body]) => {
                let variables = variables.to_vec();
                self.register_universal(
                    t,
                    Universal { atom: term, variables, body, moved: None },
                    new,
                )
            }
            (Op::Choice, _) if is_new => {
                let lemma = rules::choice(t, self, term);
                self.learn(t, lemma);
            }
            (Op::Finite, &[x, summand]) => {
                let total = t.make(Op::Total, &[x, summand], SortId::INT);
                let total = self.ground(t, total);
                self.activate(t, total, MENTIONED | new);
            }
            (Op::Total, _) => match Sum::of_total(t, self, term) {
                Some(sum) => self.register_total(t, sum, new),
                None if is_new => self.register_real_sum(t, term),
                None => {}
            },
            (Op::Star, _) => self.register_star(t, term, new),
            (Op::InRe, args) if is_new => {
                args.iter().for_each(|&arg| _ = self.activate(t, arg, MENTIONED | BOTH));
                self.kernel.runs.extend(self.abstraction.run_behind(t, term));
            }
            _ => {}
        }
    }

    fn register_read(&mut self, t: &mut Terms, term: TermId) {
        let sort = t.sort(term);
        if let Op::App(symbol) = t.op(term) {
            self.kernel.reads.push(term);
            let role = self.names.role(symbol);
            if role == Role::Write {
                self.register_write(t, symbol);
            } else if role.is_natural() {
                let lemma = rules::natural(t, self, term);
                self.learn(t, lemma);
            }
            if let Some((lemma, total)) = rules::count_in_image(t, self, term) {
                self.kernel.counted.insert(total, t.args(term)[0]);
                self.learn(t, lemma);
            }
        }
        let is_tree = matches!(t.kind(sort), SortKind::Tree(_));
        let is_opaque =
            is_tree || matches!(t.kind(sort), SortKind::Declared(_)) || is_composite(t, sort);
        if is_opaque && matches!(t.op(term), Op::App(_) | Op::Field(..) | Op::Numeral(_)) {
            self.kernel.opaque.push(term);
            if is_tree {
                let lemma = rules::node(t, self, term)
                    .or_else(|| self.law(t, (Basis::Tree, "empty-tree"), &[term]));
                self.learn(t, lemma);
            }
        }
    }

    /// The candidate follows a chain of writes by itself, so it needs the terms along it.
    fn register_write(&mut self, t: &mut Terms, mut link: SymbolId) {
        while let Some(write) = self.ground_write(t, link) {
            let x = t.variable(t.sort(write.index), &[]);
            let visited = t.app(link, &[x]);
            if self.active.terms.contains_key(&visited) {
                return;
            }
            self.active.terms.insert(visited, MENTIONED);
            self.track(t, write.index);
            self.track(t, write.value);
            match write.below {
                Below::Constant(value) => {
                    self.track(t, value);
                    return;
                }
                Below::Array(below) => link = below,
            }
        }
    }

    pub(super) fn add_universal(&mut self, t: &mut Terms, universal: Universal) {
        self.activate(t, universal.body, MENTIONED | POSITIVE);
        self.kernel.universals.push(universal);
    }

    fn register_universal(&mut self, t: &mut Terms, universal: Universal, new: Polarity) {
        if new & POSITIVE != 0 && self.state_for_pairs(t, &universal).is_none() {
            let stand_in = rules::restated(t, self, universal.atom);
            if let Some(lemma) = stand_in.or_else(|| self.taken_as_short(t, &universal)) {
                self.learn(t, lemma);
            } else {
                self.add_universal(t, universal.clone());
                self.state_from_other_sides(t, &universal);
                self.find_bridges(t, &universal);
                self.find_recurrences(t, &universal);
                self.note_for_counting(t, &universal);
            }
        }
        if new & NEGATIVE != 0 {
            let inductive = self.inductive_positions(t, &universal);
            let denial = rules::witness(t, self, (universal.atom, Role::Plain), &inductive);
            self.learn(t, denial.map(|(lemma, _)| lemma));
        }
    }

    fn register_total(&mut self, t: &mut Terms, sum: Sum, new: Polarity) {
        if new & BOTH != 0 {
            self.activate(t, sum.summand, MENTIONED | BOTH);
            self.activate(t, sum.finite, MENTIONED | BOTH);
            self.note_supports(t, sum.x, sum.summand);
            self.kernel.totals.push(sum);
        }
        let window = confined(t, sum.x, sum.summand);
        if let Some((range, inner)) = window {
            self.note_window(t, inner, range, new & BOTH != 0);
        }
        if new & MENTIONED != 0 {
            let lemma = rules::natural(t, self, sum.value);
            self.learn(t, lemma);
            if let Some((range, inner)) = window {
                self.register_range(t, inner, range);
            }
        }
    }

    fn register_star(&mut self, t: &mut Terms, atom: TermId, new: Polarity) {
        let Some(star) = self.star(t, atom) else { return };
        self.kernel.stars.get_or(atom, || star);
        if new & POSITIVE != 0 {
            let lemma = rules::decomposition(t, self, atom);
            self.learn(t, lemma);
        }
        if new & NEGATIVE != 0 {
            self.kernel.denied.insert(atom);
            let trivial = [false, true].map(|has_last| Way { times: Vec::new(), has_last });
            let lemma = rules::star(t, self, atom, &[], &trivial);
            self.learn(t, lemma);
        }
    }
}
