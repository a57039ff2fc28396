//! The steps that show a lemma of the search, from its note.

use super::builder::{Builder, Refuter, core, step};
use super::{Gap, Lines, Made};
use crate::budget::{Budget, Reason};
use crate::check::{Rule, Step, Width};
use crate::engine::{Engine, Verdict};
use crate::hints::Facts;
use crate::lower::{Key, Role};
use crate::rules::{Basis, Ground, Note, Side, Sum, Weighed};
use crate::term::{
    Family, Int, Linear, Op, OrderedSet, Set, Size, SortId, SortKind, TermId, Terms,
};
use crate::tuning::MOST_PROVED_CAPS;

type Noted = (Basis, TermId, Option<Note>);

/// The formulas that a refutation needs and their notes, if it can do without those that have none.
fn needed(
    t: &mut Terms,
    formulas: Vec<Noted>,
    (engine, widths): (&mut Ground, &[Width]),
    budget: &Budget,
) -> Made<(Vec<TermId>, Vec<Note>)> {
    let mut switches = Vec::new();
    let formulas = Vec::from_iter(formulas.into_iter().filter(|own| own.0 != Basis::Preference));
    for &(_, formula, _) in &formulas {
        switches.push(t.fresh_constant("lemma", SortId::BOOL));
        let guarded = t.implies(switches[switches.len() - 1], formula);
        engine.assert(t, guarded, widths)?;
    }
    let mut ask = |t: &Terms, own: &[TermId]| match engine.check(t, own, None, budget)? {
        Verdict::Unsat => engine.core(t).map(Some),
        Verdict::Sat => Ok(None),
        Verdict::Unknown(why) => Err(Reason::Engine(why)),
    };
    let noted = formulas
        .iter()
        .zip(&switches)
        .filter_map(|(own, &at)| Some(((own.1, own.2.as_ref()?), at)));
    let (notes, own): (Vec<(TermId, &Note)>, Vec<TermId>) = noted.unzip();
    if let Some(used) = core(t, &own, &mut ask)? {
        return Ok(used.into_iter().map(|at| (notes[at].0, notes[at].1.clone())).unzip());
    }
    let used = core(t, &switches, ask)?.unwrap_or_default().into_iter().map(|at| &formulas[at]);
    let kind = used.filter(|own| own.2.is_none()).map(|own| own.0.counter()).next();
    Err(Gap::Hole(kind.unwrap_or("lemmas").replace("lemmas-", "lemma-")))
}

/// A proof that the assertions of a search, which has refuted them, have no model.
pub fn from_search(
    t: &mut Terms,
    (assertions, facts): (&[TermId], Facts),
    (mut first, mut second): (Ground, Box<dyn Engine>),
    refuter: &mut Refuter,
    budget: &Budget,
) -> Made<Lines> {
    let (widths, axioms) = (facts.input.widths(), facts.recursion.axioms.clone());
    let (lowering, formulas) = facts.into_abstraction().into_record();
    let (lemmas, notes) = needed(t, formulas, (&mut first, &widths), budget)?;
    let definitions = lowering.rewriting.definitions.all().iter();
    let definitions =
        Vec::from_iter(definitions.map(|(&symbol, &term)| (t.app(symbol, &[]), term)));
    let mut given = Set::from_iter(axioms.values().copied());
    for note in &notes {
        if let Note::Given(formula, holds) = *note {
            given.insert(if holds { formula } else { t.make(Op::Not, &[formula], SortId::BOOL) });
        }
    }
    let mut builder = Builder::new(t, assertions, lowering, &definitions, refuter);
    builder.lemmas = lemmas.into_iter().zip(notes.clone()).collect();
    builder.give(|_, formula| given.contains(&formula))?;
    // The input comes first, so that the kernel's forms are read back as it writes them.
    builder.tie_lines()?;
    for note in notes.iter().filter(|note| matches!(note, Note::Decomposition(_))).chain(&notes) {
        let result = match *note {
            Note::Unfolding(call) => builder.unfolding(call, &axioms),
            _ => builder.repeat(note),
        };
        builder.forgive(result)?;
    }
    builder.finish(&mut *second, budget, true)
}

impl Builder<'_, '_> {
    fn repeat(&mut self, note: &Note) -> Made<()> {
        match *note {
            Note::Evident | Note::Given(..) | Note::Unfolding(_) => {}
            Note::Universe(set) => _ = self.add(step(Rule::Universe, set))?,
            Note::Instance(atom, ref points) => self.instance_back(atom, points)?,
            Note::Witness(atom, ref witnesses, is_least) => {
                let (rule, subject) =
                    (if is_least { Rule::Least } else { Rule::Witness }, self.back(atom)?);
                self.add(Step { witnesses: witnesses.clone(), ..step(rule, subject) })?;
            }
            Note::Law(ref name, ref arguments, ref witnesses) => {
                let (at, witnesses) = (self.all_back(arguments)?, witnesses.clone());
                self.add(Step { at, witnesses, ..step(Rule::Law(name.clone()), TermId::TRUE) })?;
            }
            Note::Choice(constant) => _ = self.choice(constant)?,
            Note::Restated(atom, formula) => {
                let (universal, formula) = (self.back(atom)?, self.grounded_back(formula)?);
                self.restate(universal, formula)?;
            }
            Note::Handles(a, b) => {
                let sides = self.all_back(&[a, b])?;
                let same = self.t.make(Op::Eq, &sides, SortId::BOOL);
                self.law("named", vec![same], &[SortId::BOOL])?;
            }
            Note::Rest { ref whole, ref apart, ref modulus, point, ref caps } => {
                (caps.len() <= MOST_PROVED_CAPS).then_some(()).ok_or("caps")?;
                self.rest(whole, apart, (modulus.clone(), point), caps)?;
            }
            Note::Cases(summand, ref sums) => {
                let (x, zero) = (sums[0].x, self.sums_back(sums)?);
                let (total, witness) = (
                    self.total_for((x, None, summand))?,
                    self.t.fresh_constant("far", self.t.sort(x)),
                );
                self.add(Step { zero, witnesses: vec![witness], ..step(Rule::Far, total) })?;
            }
            Note::Transfer(atom, sides, weight) => self.transfer(atom, sides, weight)?,
            Note::Far { .. } => self.far(note)?,
            Note::Decomposition(atom) => self.decomposition(atom)?,
            Note::Star(atom, ref ways) => {
                for way in ways {
                    let (subject, at) = (self.back(atom)?, self.all_back(way)?);
                    self.add(Step { at, ..step(Rule::Combine, subject) })?;
                }
            }
        }
        Ok(())
    }

    fn instance_back(&mut self, atom: TermId, points: &[TermId]) -> Made<()> {
        let points = points.iter().map(|&point| self.grounded_back(point)).collect::<Made<_>>()?;
        self.back(atom).and_then(|universal| self.instance(universal, points)).map(drop)
    }

    fn sums_back(&mut self, sums: &[Sum]) -> Made<Vec<TermId>> {
        sums.iter().map(|&sum| self.sum_back(sum)).collect()
    }

    fn unfolding(
        &mut self,
        call: TermId,
        axioms: &crate::term::OrderedMap<crate::term::SymbolId, TermId>,
    ) -> Made<()> {
        let call = self.back(call)?;
        let Op::App(symbol) = self.t.op(call) else { return Ok(()) };
        if self.t.definition(symbol).is_some() {
            return self.add(step(Rule::Unfold, call)).map(drop);
        }
        let axiom = *axioms.get(&symbol).ok_or("a-fold-or-a-partial-function")?;
        let parameters = self.t.as_definition(axiom).ok_or("axiom")?.1.parameters;
        let variables =
            self.t.args(axiom).iter().filter_map(|x| parameters.iter().position(|own| own == x));
        let at = variables.map(|position| self.t.args(call)[position]).collect();
        self.instance(axiom, at).map(drop)
    }

    /// The point that a combination has, with what is known there. That it lies within a cap is the same
    /// again, for the cap and with one more point apart.
    fn rest(
        &mut self,
        whole: &Weighed,
        apart: &[TermId],
        (modulus, point): (Option<Int>, Option<TermId>),
        caps: &[Weighed],
    ) -> Made<()> {
        let Some(&(_, first)) = whole.parts.first() else { return Ok(()) };
        let part =
            |&(factor, sum): &(TermId, Sum)| Ok((self.grounded_back(factor)?, self.sum_back(sum)?));
        let parts = whole.parts.iter().map(part).collect::<Made<Vec<_>>>()?;
        let (mut rule, mut subject) = (Rule::Bound, self.combination(&parts)?);
        if let Some(modulus) = modulus {
            let args = [subject, self.t.int(modulus)];
            (rule, subject) = (Rule::Residue, self.t.make(Op::Mod, &args, SortId::INT));
        }
        let at = self.all_back(apart)?;
        let point = self.weigh(rule, subject, at, point.ok_or(self.t.sort(first.x)))?;
        for premise in &whole.premises {
            if let Some(points) = premise.points_at(self.t, point) {
                self.instance_back(premise.atom(), &points)?;
            }
        }
        let apart = [apart, &[point]].concat();
        (0..caps.len()).try_for_each(|at| self.rest(&caps[at], &apart, (None, None), &caps[..at]))
    }

    fn transfer(&mut self, atom: TermId, sides: [TermId; 2], weight: TermId) -> Made<()> {
        let (variables, body) = self.lowering.universal(self.t, atom).ok_or("transfer")?;
        let (y, mut parts) = (variables[0], Vec::new());
        for (sign, side) in [Int::NEG_ONE, Int::ONE].into_iter().zip(sides) {
            let mut form = Linear::unknown(side);
            if self.t.op(side) == Op::Add && !self.t.is_closed(side) {
                form = Linear::difference(self.t, side, TermId::ZERO);
            }
            let constant = (!form.constant.is_zero()).then_some((TermId::ONE, form.constant));
            for (part, factor) in form.monomials.into_iter().chain(constant) {
                let total = match self.t.op(part) {
                    Op::App(symbol)
                        if self.lowering.names.role(symbol) == Role::Image
                            && self.t.args(part) == [y] =>
                    {
                        let (image, body) = (self.image(symbol)?, self.back(weight)?);
                        let function = self.t.lambda(&[y], body);
                        self.apply(Op::Sum, Family::Bag, &[function, image])?
                    }
                    _ => {
                        let summand = self.t.product(part, weight);
                        self.total_for((y, None, summand))?
                    }
                };
                parts.push((self.t.int(factor * &sign), total));
            }
        }
        let (rule, subject) = (
            if self.t.op(body) == Op::Eq { Rule::Balance } else { Rule::Bound },
            self.combination(&parts)?,
        );
        let point = self.weigh(rule, subject, Vec::new(), Err(self.t.sort(y)))?;
        self.instance_back(atom, &[point])
    }

    fn far(&mut self, note: &Note) -> Made<()> {
        let Note::Far { point, side, ref passed, ref avoided, ref cells, ref totals, endless } =
            *note
        else {
            return Ok(());
        };
        let (x, at) = (self.t.variable(self.t.sort(point), &[]), self.all_back(avoided)?);
        let (mut zero, witnesses) = (self.sums_back(totals)?, vec![point]);
        let subject = match (endless, side, passed.first()) {
            (Some(own), ..) => zero.remove(own),
            _ if self.t.size(self.t.sort(point)) != Size::Infinite => {
                let named = Vec::from_iter(avoided.iter().map(|&named| self.t.differ(x, named)));
                let other = self.t.and(&named);
                let (other, never) = (self.t.exists(&[x], other), self.t.not(other));
                self.grounded_back(other)?;
                let never = self.back(never)?;
                let subject = self.t.make(Op::Forall, &[x, never], SortId::BOOL);
                return self.add(Step { witnesses, ..step(Rule::Witness, subject) }).map(drop);
            }
            (_, Side::Either, _) | (.., None) => self.size_of_sort(x)?,
            (_, side, Some(&cut)) => {
                let cut = self.back(cut)?;
                let shown = self.law("endless-rays", vec![cut], &[])?.0;
                let denied = self.t.args(shown)[usize::from(side == Side::Below)];
                let binder = self.t.args(self.t.args(denied)[0]).to_vec();
                self.t.make(Op::Total, &binder, SortId::INT)
            }
        };
        for &cell in cells.iter().collect::<OrderedSet<_>>() {
            zero.push(self.size_of_holder(cell)?);
        }
        zero.extend(self.sizes_between(passed, 1)?);
        self.add(Step { at, zero, witnesses, ..step(Rule::Far, subject) }).map(drop)
    }

    /// The kernel keeps the summands of a star in functions, with the coordinates that equations define left out.
    fn decomposition(&mut self, atom: TermId) -> Made<()> {
        let form = self.lowering.form(atom).ok_or("star")?;
        let names = &mut self.lowering.names;
        let present = names.symbol(self.t, Key::Present(form), &[SortId::INT], SortId::BOOL);
        if self.columns.contains_key(&present) {
            return Ok(());
        }
        let [set, array] = [SortKind::Set(SortId::INT), SortKind::Array(SortId::INT, SortId::INT)]
            .map(|kind| self.t.intern_sort(kind));
        let mut witnesses = vec![self.t.fresh_input("places", set)];
        self.columns.insert(present, witnesses[0]);
        for position in 0..self.t.args(form).len() - 1 {
            let column =
                names.symbol(self.t, Key::Entry(form, position), &[SortId::INT], SortId::INT);
            witnesses.push(self.t.fresh_input("column", array));
            self.columns.insert(column, witnesses[position + 1]);
        }
        let (star, subject) = (
            crate::rules::Star::of(self.t, &mut self.lowering, atom).ok_or("star")?,
            self.back(atom)?,
        );
        let shown = self.add(Step { witnesses, ..step(Rule::Decompose, subject) })?;
        let claims = self.t.args(self.t.args(shown)[1]).to_vec();
        let (fits, z) = (claims[0], self.t.variable(SortId::INT, &[]));
        self.tied.extend([fits, self.context.unfolder.top(self.t, fits)]);
        let own = self.t.forall(&[z], star.summand);
        let own = self.grounded_back(own)?;
        self.restate(fits, own)?;
        for (&claim, entry) in claims[1..].iter().zip(star.entries) {
            let (sum, total) = (self.t.args(claim)[1], self.total_for((z, None, entry))?);
            self.mark_as_tied(sum);
            let point = self.balance(sum, &[(Int::ONE, total)], Vec::new())?;
            self.instance(fits, vec![point])?;
        }
        Ok(())
    }
}
