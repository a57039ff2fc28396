//! Draws facts from the assertions, and writes those again until there are no new ones.

use super::span::{Span, read_of};
use super::write::{Desk, Support, Writer};
use crate::rewrite::within_universes;
use crate::term::{
    Int, Map, Op, OrderedMap, OrderedSet, SortId, SortKind, TermId, Terms, conjuncts,
};
use crate::tuning::MOST_WRITING_PASSES;

pub struct Written<'t> {
    /// It has the facts.
    pub writer: Writer<'t>,
    /// One for each formula. With the facts they say the same.
    pub formulas: Vec<TermId>,
    /// The positions of the formulas that the facts and definitions come from.
    pub sources: OrderedSet<usize>,
    /// Collections that have been replaced by what they are equal to.
    pub definitions: OrderedMap<TermId, TermId>,
}

/// After the formulas come those that put the declared sets within the universe.
pub fn written_out<'t>(t: &'t mut Terms, formulas: &[TermId]) -> Written<'t> {
    let parts = t.post_order(formulas, |_| true);
    let mut given = [formulas, &within_universes(t, &parts)].concat();
    let (definitions, mut sources) = substitute_definitions(t, &mut given);
    let (mut writer, mut formulas) = (Writer { t, desk: Desk::default() }, Vec::new());
    for pass in 1..=MOST_WRITING_PASSES {
        let mut has_learnt = false;
        let desk = &mut writer.desk;
        (desk.done, desk.spans, desk.paths, desk.instances) = Default::default();
        formulas.clear();
        for (position, &formula) in given.iter().enumerate() {
            formulas.push(writer.write(formula));
            if pass < MOST_WRITING_PASSES && writer.learn(formulas[position]) {
                has_learnt = true;
                sources.insert(position);
            }
        }
        if !has_learnt {
            break;
        }
    }
    Written { writer, formulas, sources, definitions }
}

fn substitute_definitions(
    t: &mut Terms,
    formulas: &mut [TermId],
) -> (OrderedMap<TermId, TermId>, OrderedSet<usize>) {
    let (mut definitions, mut sources) = (OrderedMap::default(), OrderedSet::default());
    let replaced = |t: &mut Terms, term, by: &OrderedMap<TermId, TermId>| match by.is_empty() {
        true => term,
        false => t.rewrite(term, Terms::make, |_, part| by.get(&part).copied()),
    };
    for (position, &formula) in formulas.iter().enumerate() {
        for (equation, holds) in conjuncts(t, &[formula]) {
            if let (Op::Eq, true, &[a, b]) = (t.op(equation), holds, t.args(equation))
                && t.index_and_cell(t.sort(a)).is_some()
                && let Some((constant, value)) = [(a, b), (b, a)].into_iter().find(|&(own, _)| {
                    matches!(t.op(own), Op::App(symbol) if t.definition(symbol).is_none())
                        && t.args(own).is_empty()
                        && !definitions.contains_key(&own)
                })
                && let value = replaced(t, value, &definitions)
                && !t.post_order(&[value], |_| true).contains(&constant)
            {
                let new = OrderedMap::from_iter([(constant, value)]);
                definitions.values_mut().for_each(|own| *own = replaced(t, *own, &new));
                definitions.extend(new);
                sources.insert(position);
            }
        }
    }
    formulas.iter_mut().for_each(|own| *own = replaced(t, *own, &definitions));
    (definitions, sources)
}

impl Writer<'_> {
    /// Whether a written assertion gives a new fact.
    fn learn(&mut self, assertion: TermId) -> bool {
        let mut has_learnt = false;
        for (formula, holds) in conjuncts(self.t, &[assertion]) {
            if holds {
                has_learnt |= self.learn_supports(formula) | self.learn_sort(formula);
            }
            let is_open = |part| !self.t.op(part).binds() && !self.has_cells(part);
            let mut cells = self.t.post_order(&[formula], is_open);
            cells.retain(|&own| self.t.sort(own) != SortId::BOOL && self.is_cell(own));
            for &cell in &cells {
                let before = self.span(cell);
                if cells.len() > 2
                    && !matches!(before, Span::Between(None, _) | Span::Between(_, None))
                {
                    continue;
                }
                let span = match self.confine(cell, (formula, holds), &Map::default()) {
                    Span::Among(terms) => terms
                        .into_iter()
                        .fold(Span::NONE, |all, own| all.join(self.span(own), self.t)),
                    interval => interval,
                };
                let span = before.clone().meet(span, self.t);
                if span != before {
                    self.desk.known.insert(cell, span);
                    has_learnt = true;
                }
            }
        }
        has_learnt
    }

    fn learn_supports(&mut self, formula: TermId) -> bool {
        let mut found = self.confined_by(formula);
        found.retain(|(whole, _)| {
            self.root(*whole).is_some() && !self.desk.supports.contains_key(whole)
        });
        let has_learnt = !found.is_empty();
        self.desk.supports.extend(found);
        has_learnt
    }

    fn learn_sort(&mut self, formula: TermId) -> bool {
        if let Some((x, body)) = self.as_universal(formula)
            && matches!(self.t.kind(self.t.sort(x)), SortKind::Declared(_))
            && !self.desk.sorts.contains_key(&self.t.sort(x))
            && let Span::Among(terms) = self.confine(x, (body, true), &Map::default())
        {
            return self.desk.sorts.insert(self.t.sort(x), terms).is_none();
        }
        false
    }

    /// The variable and the written body of what unfolds to a universal.
    fn as_universal(&mut self, formula: TermId) -> Option<(TermId, TermId)> {
        let top = self.desk.unfolder.top(self.t, formula);
        let (Op::Forall, &[x, body]) = (self.t.op(top), self.t.args(top)) else { return None };
        Some((x, self.write(body)))
    }

    /// The collections that have few members where a formula holds.
    pub fn confined_by(&mut self, formula: TermId) -> Vec<(TermId, Support)> {
        let Some((variable, body)) = self.as_universal(formula) else { return Vec::new() };
        let is_open = |part| self.t.mentions(part, variable) && !self.t.op(part).binds();
        let mut found = Vec::new();
        for read in self.t.post_order(&[body], is_open) {
            if let Some((whole, key)) = read_of(self.t, read)
                && key == variable
                && !self.t.mentions(whole, variable)
                && (self.t.op(read) == Op::Count
                    || self.t.sort(read) == SortId::BOOL && self.t.op(read) != Op::VecGet)
            {
                let granted = Map::from_iter([(read, Span::Between(Some(Int::ONE), None))]);
                let mut span = self.confine(variable, (body, true), &granted);
                if span == Span::ALL && self.t.columns(self.t.sort(variable)).is_some() {
                    span = self.rows(variable, (body, true), &granted).map_or(span, Span::Among);
                }
                if span.listed(self.t).is_some() {
                    found.push((whole, Support { variable, read, span }));
                }
            }
        }
        found
    }

    /// For a proof, which has a writer of its own: a witness matters only if it has one of some values.
    pub fn suppose(&mut self, witness: TermId, values: Vec<TermId>) {
        self.desk.known.insert(witness, Span::Among(values));
    }

    /// The facts about cells and sorts.
    pub(super) fn facts(&mut self) -> Vec<TermId> {
        let mut facts =
            Vec::from_iter(self.desk.known.iter().map(|(&cell, own)| own.holds_of(self.t, cell)));
        for (&sort, terms) in &self.desk.sorts {
            let x = self.t.variable(sort, &[]);
            let is_listed = Span::Among(terms.clone()).holds_of(self.t, x);
            facts.push(self.t.make(Op::Forall, &[x, is_listed], SortId::BOOL));
        }
        facts
    }
}

impl Support {
    pub fn fact(&self, t: &mut Terms) -> TermId {
        let zero = t.zero_like(self.read);
        let cases = [t.eq(self.read, zero), self.span.holds_of(t, self.variable)];
        let body = t.or(&cases);
        t.make(Op::Forall, &[self.variable, body], SortId::BOOL)
    }
}
