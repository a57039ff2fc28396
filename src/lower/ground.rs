//! Puts a constant in the place of each closed kernel form, and keeps what each stands for.

use super::Lowering;
use super::names::Key;
use super::read::{Below, Write};
use super::total::{Range, confined};
use crate::scoped::{Table, scoped};
use crate::term::{Op, Size, SortId, SymbolId, TermId, Terms, deep};

/// `finite` says that `summand` is non-zero at finitely many `x`, and then they add up to `value`.
#[derive(Clone, Copy, Debug)]
pub struct Total {
    pub value: TermId,
    pub finite: TermId,
    pub x: TermId,
    pub summand: TermId,
}

/// `atom` says that the indices of `range` spell a word of `regex`.
#[derive(Clone, Debug)]
pub struct Run {
    pub atom: TermId,
    pub range: Range,
    pub regex: TermId,
    pub x: TermId,
    /// The predicates on `x` that `regex` reads.
    pub letters: Vec<TermId>,
}

#[derive(Default)]
pub struct Forms {
    grounded: Table<TermId, TermId>,
    forms: Table<TermId, TermId>,
    totals: Table<TermId, Total>,
}
scoped!(Forms: grounded, forms, totals);

impl Lowering {
    /// The closed form that a constant stands for.
    pub fn form(&self, constant: TermId) -> Option<TermId> {
        self.forms.forms.get(&constant).copied()
    }

    /// The variables and the body of the universal that a constant stands for.
    pub fn universal(&self, t: &Terms, atom: TermId) -> Option<(Vec<TermId>, TermId)> {
        let form = self.form(atom).filter(|&form| t.op(form) == Op::Forall)?;
        t.args(form).split_last().map(|(&body, variables)| (variables.to_vec(), body))
    }

    pub fn total_behind(&self, value: TermId) -> Option<Total> {
        self.forms.totals.get(&value).copied()
    }

    pub fn run_behind(&self, t: &mut Terms, atom: TermId) -> Option<Run> {
        let form = self.form(atom)?;
        let (Op::InRe, &[lo, hi, regex]) = (t.op(form), t.args(form)) else { return None };
        let mut letters = t.post_order(&[regex], |part| t.sort(part) == SortId::REG_LAN);
        letters.retain(|&part| t.op(part) == Op::ReAt);
        let x = t.variable(SortId::INT, &[]);
        letters.iter_mut().for_each(|letter| *letter = t.beta(t.args(*letter)[0], &[x]));
        Some(Run { atom, range: (lo, hi), regex, x, letters })
    }

    /// Each input term that has been lowered, with a part of the result.
    pub fn translations(&self) -> impl Iterator<Item = (TermId, TermId)> {
        self.lowered.iter().map(|((source, _), &result)| (*source, result))
    }

    /// Each kernel term that has been grounded, with the result.
    pub fn groundings(&self) -> impl Iterator<Item = (TermId, TermId)> {
        self.forms.grounded.iter().map(|(&term, &result)| (term, result))
    }

    /// Grounds the terms of a link in a chain of writes.
    pub fn ground_write(&mut self, t: &mut Terms, link: SymbolId) -> Option<Write> {
        let mut write = *self.writes.get(&link)?;
        (write.index, write.value) = (self.ground(t, write.index), self.ground(t, write.value));
        if let Below::Constant(value) = &mut write.below {
            *value = self.ground(t, *value);
        }
        self.writes.insert(link, write);
        Some(write)
    }

    pub fn ground(&mut self, t: &mut Terms, term: TermId) -> TermId {
        if t.args(term).is_empty() {
            self.refuse_if_invented(t, term);
            return term;
        }
        if let Some(&known) = self.forms.grounded.get(&term) {
            return known;
        }
        let result = deep(|| self.ground_level(t, term));
        self.forms.grounded.insert(term, result);
        result
    }

    fn ground_level(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, sort, mut args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        let is_closed = t.is_closed(term);
        // A total within another has one spelling too, so that equal totals of totals are one term.
        let is_respelled = is_closed && op.binds() || matches!(op, Op::Total | Op::Finite);
        if let (true, [variables @ .., body]) = (is_respelled, &mut args[..]) {
            let mut renaming = Vec::new();
            for position in 0..variables.len() {
                let taken = [&variables[..position], &[term]].concat();
                let canonical = t.variable(t.sort(variables[position]), &taken);
                renaming.push((std::mem::replace(&mut variables[position], canonical), canonical));
            }
            *body = t.instantiate(*body, &renaming);
        }
        if let (Op::App(link), false) = (op, is_closed)
            && let Some(&write) = self.writes.get(&link)
        {
            let cell = write.unfold(t, args[0]);
            return self.ground(t, cell);
        }
        if matches!(op, Op::TreeSum | Op::TreeIn(_)) && is_closed {
            let measured = self.measure(t, op, &args);
            return self.ground(t, measured);
        }
        args.iter_mut().for_each(|arg| *arg = self.ground(t, *arg));
        match op {
            Op::Total | Op::Finite if is_closed => self.ground_total(t, op, args[0], args[1]),
            Op::Forall | Op::Choice | Op::Star | Op::InRe if is_closed => {
                let form = t.make(op, &args, sort);
                self.name_form(t, form)
            }
            _ if args == t.args(term) => term,
            _ => t.simplify(op, &args, sort),
        }
    }

    fn name_form(&mut self, t: &mut Terms, form: TermId) -> TermId {
        let constant = self.names.constant(t, Key::Form(form), t.sort(form));
        self.forms.forms.get_or(constant, || form);
        constant
    }

    /// `op` is `Total` or `Finite`, and the summand is ground but for `x`.
    pub fn ground_total(&mut self, t: &mut Terms, op: Op, x: TermId, summand: TermId) -> TermId {
        let sort = if op == Op::Total { t.sort(summand) } else { SortId::BOOL };
        let mut summand = summand;
        // No theory counts reals, so one that waited for its other variables is peeled again.
        if t.sort(summand) == SortId::REAL
            || !t.mentions(summand, x) && (t.is_zero(summand) || t.size(t.sort(x)) != Size::Open)
        {
            let total = self.total_of(t, x, summand);
            let result = if op == Op::Total { total.value } else { total.finite };
            match t.args(result) {
                &[own, body] if t.op(result) == op && own == x => summand = self.ground(t, body),
                _ => return self.ground(t, result),
            }
        }
        if op == Op::Finite && self.vanishes_far_out(t, x, summand) {
            return TermId::TRUE;
        }
        // A range is written in one way, so that a law about it speaks of this very total.
        if let Some(((lo, hi), inner)) = confined(t, x, summand) {
            let inside = t.within(lo, x, hi);
            summand = t.when(inside, inner);
        }
        let form = t.make(op, &[x, summand], sort);
        let value = self.name_form(t, form);
        if op == Op::Total && self.total_behind(value).is_none() {
            let finite = self.ground_total(t, Op::Finite, x, summand);
            self.forms.totals.insert(value, Total { value, finite, x, summand });
        }
        value
    }
}
