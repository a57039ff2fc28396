//! Ground consequences of formulas with quantifiers: a witness for each that may have to be false,
//! and for each that may have to be true, the instances that its triggers select. Each formula made here
//! holds in every model, once the witnesses are chosen well.
//!
//! A verifier's axioms may contradict each other at instances that its prover would never make. So an
//! instance is stated only for the branches on which its match is real: where the matched terms are
//! relevant, and the equations that it uses hold. A prelude may vouch that its tool needs no such care.

use std::collections::BTreeMap;

use super::classes::{Classes, Match};
use super::induction::smaller_cases;
use super::prelude::Prelude;
use super::relevance::{Claim, both, either, relevant_parts};
use super::traits::is_application;
use crate::budget::{Budget, Reason};
use crate::term::{Map, Op, Set, SortId, SortKind, TermId, Terms};
use crate::tuning::{MOST_INSTANCES_IN_A_GENERATION, MOST_PAIRINGS};

const POSSIBLE: usize = 0;
const CERTAIN: usize = 1;

#[derive(Default)]
pub struct Instances<'p> {
    prelude: Option<&'p Prelude>,
    /// The input, then its consequences. The quantifiers in them may be taken for unknown truth values.
    pub formulas: Vec<TermId>,
    /// The quantifiers that speak of all values, a `forall` that may be true or an `exists` false, each
    /// with the condition under which that is relevant.
    pub universals: BTreeMap<TermId, TermId>,
    /// The functions that a `lambda` applies to every value, on every branch.
    pub applied_everywhere: Set<Op>,
    /// By the equations that may hold, and by those that must. One axiom can put nearly all terms in one
    /// class of the first kind, and only one of them would then be matched.
    classes: [Classes; 2],
    /// The claims that have been looked through, and those yet to be, each with its condition.
    met: Map<Claim, TermId>,
    pending: BTreeMap<Claim, TermId>,
    /// Instances that are still quantified. They are not matched, since their quantifiers are.
    remainders: Set<TermId>,
    witnessed: Map<TermId, TermId>,
    /// Each quantifier, followed by the terms that it was instantiated at, or by their classes of some kind
    /// if those terms are always relevant.
    made: Set<(Option<usize>, Vec<TermId>)>,
    count: usize,
    generation: usize,
}

impl<'p> Instances<'p> {
    pub fn new(formulas: Vec<TermId>, prelude: Option<&'p Prelude>) -> Instances<'p> {
        let pending =
            formulas.iter().map(|&formula| ((formula, Some(true)), TermId::TRUE)).collect();
        Instances { prelude, formulas, pending, ..Instances::default() }
    }

    /// Matches every trigger against the terms so far, so many times over, until there are `most` instances.
    pub fn extend(
        &mut self,
        t: &mut Terms,
        generations: usize,
        most: usize,
        budget: &Budget,
    ) -> Result<(), Reason> {
        self.scan(t, budget)?;
        for _ in 0..generations {
            for kind in [POSSIBLE, CERTAIN] {
                self.classes[kind].close(t, budget)?;
            }
            // The latest are nearest to the goal.
            for quantifier in self.universals.clone().into_keys().rev() {
                let pairs_terms =
                    t.hints(quantifier).triggers.iter().any(|&each| t.args(each).len() > 1);
                let share = most.min(
                    self.count
                        + if pairs_terms { MOST_PAIRINGS } else { MOST_INSTANCES_IN_A_GENERATION },
                );
                for kind in [CERTAIN, POSSIBLE] {
                    for found in self.matches(t, kind, quantifier, most, budget)? {
                        if self.count < share {
                            self.instantiate(t, kind, quantifier, &found);
                        }
                    }
                }
            }
            self.generation += 1;
            if self.pending.is_empty() {
                break;
            }
            self.scan(t, budget)?;
        }
        Ok(())
    }

    /// The prelude, if it says that an instance holds on every branch.
    fn typed(&self) -> Option<&'p Prelude> {
        self.prelude.filter(|prelude| prelude.has_typed_quantifiers)
    }

    fn matches(
        &self,
        t: &Terms,
        kind: usize,
        quantifier: TermId,
        most: usize,
        budget: &Budget,
    ) -> Result<Vec<Match>, Reason> {
        if self.remainders.contains(&quantifier) {
            return Ok(Vec::new());
        }
        let typed = self.typed();
        let mut found = Vec::new();
        if let Some(prelude) = typed.filter(|_| t.hints(quantifier).triggers.is_empty()) {
            let body = parts(t, quantifier).1;
            let cases = smaller_cases(t, &self.classes[POSSIBLE], prelude, body, budget)?;
            // A goal has other fuel than its hypothesis, and the first instances say that this is no matter.
            if cases.is_some() || self.generation == 0 {
                return Ok(cases.unwrap_or_default());
            }
        }
        for trigger in triggers(t, quantifier) {
            let collection = typed.and_then(|prelude| collection_read(t, prelude, &trigger));
            for patterns in [trigger].into_iter().chain(collection) {
                found.extend(self.classes[kind].matches(t, &patterns, most, budget)?);
            }
        }
        Ok(found)
    }

    /// The variables that the match leaves out stay quantified.
    fn instantiate(&mut self, t: &mut Terms, kind: usize, quantifier: TermId, found: &Match) {
        let found = match self.typed() {
            Some(_) => &Match { values: found.values.clone(), ..Match::default() },
            None => found,
        };
        let (variables, body) = parts(t, quantifier);
        let value =
            |variable: &TermId| found.values.iter().find(|pair| pair.0 == *variable).copied();
        let used = variables.iter().filter(|variable| t.free(body).contains(variable));
        let mut left = Vec::from_iter(used.clone().filter(|each| value(each).is_none()).copied());
        let pairs = Vec::from_iter(used.filter_map(value));
        if !left.is_empty() && (self.typed().is_none() || pairs.is_empty()) {
            return;
        }
        let relevance = found.terms.iter().map(|&term| self.classes[kind].relevance(term));
        let relevance = Vec::from_iter(relevance);
        let is_firm = relevance.iter().all(|&condition| condition == TermId::TRUE);
        let by_classes = |kind: usize| {
            let classes = pairs.iter().map(|&(_, term)| self.classes[kind].root(term));
            (Some(kind), [quantifier].into_iter().chain(classes).collect())
        };
        let by_terms = (None, [&[quantifier], &found.terms[..]].concat());
        if self.made.contains(&by_classes(kind))
            || !self.made.insert(if is_firm { by_classes(kind) } else { by_terms })
        {
            return;
        }
        self.made.extend(is_firm.then(|| by_classes(POSSIBLE)));
        self.count += 1;
        let equations = found.equations.iter().filter(|[a, b]| a != b);
        let equations = Vec::from_iter(equations.map(|sides| t.make(Op::Eq, sides, SortId::BOOL)));
        let conditions = relevance.into_iter().chain(equations);
        let condition =
            conditions.fold(self.universals[&quantifier], |all, each| both(t, all, each));
        let (mut instance, truth) = (t.substitute(body, &pairs), t.op(quantifier) == Op::Forall);
        if !left.is_empty() {
            left.push(instance);
            instance = t.make(t.op(quantifier), &left, SortId::BOOL);
            self.remainders.insert(instance);
        }
        let tie = tie(t, quantifier, instance, truth);
        self.formulas.push(match condition {
            TermId::TRUE => tie,
            _ => t.make(Op::Implies, &[condition, tie], SortId::BOOL),
        });
        self.require(t, (instance, Some(truth)), condition);
    }

    fn witness(&mut self, t: &mut Terms, quantifier: TermId, condition: TermId) {
        let truth = t.op(quantifier) == Op::Exists;
        let instance = *self.witnessed.entry(quantifier).or_insert_with(|| {
            let (variables, body) = parts(t, quantifier);
            let pairs = Vec::from_iter(variables.iter().map(|&x| (x, unknown(t, t.sort(x)))));
            let instance = t.substitute(body, &pairs);
            self.formulas.push(tie(t, quantifier, instance, truth));
            instance
        });
        self.require(t, (instance, Some(truth)), condition);
    }

    fn require(&mut self, t: &mut Terms, claim: Claim, condition: TermId) {
        let condition = if self.typed().is_some() { TermId::TRUE } else { condition };
        let known = self.pending.entry(claim).or_insert(TermId::FALSE);
        *known = either(t, *known, condition);
    }

    /// Takes in the terms, equations and quantifiers of the new formulas. A term has a greater id than
    /// its parts, so those are met once all that leads to them is known.
    fn scan(&mut self, t: &mut Terms, budget: &Budget) -> Result<(), Reason> {
        while let Some((claim @ (term, truth), condition)) = self.pending.pop_last() {
            budget.poll()?;
            let known = self.met.entry(claim).or_insert(TermId::FALSE);
            if std::mem::replace(known, either(t, *known, condition)) == *known {
                continue;
            }
            if t.is_closed(term) {
                self.meet(t, term, truth, condition);
            } else if condition == TermId::TRUE && applies_to_any(t, term) {
                self.applied_everywhere.insert(t.op(term));
            }
            for (part, condition) in relevant_parts(t, claim, condition) {
                self.require(t, part, condition);
            }
        }
        Ok(())
    }

    fn meet(&mut self, t: &mut Terms, term: TermId, truth: Option<bool>, condition: TermId) {
        match (t.op(term), t.args(term)) {
            (Op::Forall | Op::Exists, _) if truth.is_none() => {}
            (op @ (Op::Forall | Op::Exists), _) if truth == Some(op == Op::Forall) => {
                if self.prelude.is_some_and(|prelude| prelude.replaces(t, term)) {
                    return;
                }
                let known = self.universals.entry(term).or_insert(TermId::FALSE);
                *known = either(t, *known, condition);
            }
            (Op::Forall | Op::Exists, _) => self.witness(t, term, condition),
            (Op::Eq, &[a, b]) if truth != Some(false) && t.sort(a) != SortId::BOOL => {
                self.classes[POSSIBLE].join(a, b);
                if truth == Some(true) && condition == TermId::TRUE && self.typed().is_none() {
                    self.classes[CERTAIN].join(a, b);
                }
            }
            (Op::Ite, &[_, a, b]) if t.sort(a) != SortId::BOOL && !t.op(a).is_literal() => {
                self.classes[POSSIBLE].join(term, a);
                self.classes[POSSIBLE].join(term, b);
            }
            (op, _) if matches!(op, Op::Add | Op::Sub | Op::Mul) || is_application(t, term) => {
                let relevance = either(t, self.classes[POSSIBLE].relevance(term), condition);
                self.classes.iter_mut().for_each(|classes| classes.add(term, relevance));
            }
            _ => {}
        }
        if let Op::App(symbol) = t.op(term)
            && let Some(definition) = t.definition(symbol).cloned()
        {
            let equation = t.defining_equation(symbol, &definition);
            let claim = (equation, Some(true));
            if !self.met.contains_key(&claim) && self.pending.insert(claim, TermId::TRUE).is_none()
            {
                self.formulas.push(equation);
            }
        }
    }
}

/// That the instance has this truth value if the quantifier has.
fn tie(t: &mut Terms, quantifier: TermId, instance: TermId, truth: bool) -> TermId {
    let sides = if truth { [quantifier, instance] } else { [instance, quantifier] };
    t.make(Op::Implies, &sides, SortId::BOOL)
}

/// Whether a term is a function applied to variables that all differ.
pub fn applies_to_any(t: &Terms, term: TermId) -> bool {
    matches!(t.op(term), Op::App(_))
        && t.args(term).iter().all(|&arg| matches!(t.op(arg), Op::Var(_)))
        && t.args(term).len() == t.free(term).len()
}

/// The collection, if a trigger reads one that is made from all variables but the element. So a
/// comprehension's axiom is found for each comprehension, before any element is named.
fn collection_read(t: &Terms, prelude: &Prelude, trigger: &[TermId]) -> Option<Vec<TermId>> {
    let &[read] = trigger else { return None };
    let (&element, others) = t.args(read).split_last()?;
    let made = Vec::from_iter(others.iter().copied().filter(|&other| !t.is_closed(other)));
    let is_made = |&part: &TermId| is_application(t, part) && !t.mentions(part, element);
    (matches!(t.op(read), Op::App(symbol) if prelude.names(&t.symbol(symbol).name))
        && matches!(t.op(element), Op::Var(_))
        && !made.is_empty()
        && made.iter().all(is_made))
    .then_some(made)
}

/// A value about which nothing is known. A constant of a set sort would have to lie in the universe.
fn unknown(t: &mut Terms, sort: SortId) -> TermId {
    if !matches!(t.kind(sort), SortKind::Set(_)) {
        return t.fresh_constant("witness", sort);
    }
    let function = t.fresh_function("witness", &[SortId::BOOL], sort);
    t.app(function, &[TermId::TRUE])
}

/// The variables of a quantifier, and its body without hints.
pub fn parts(t: &Terms, quantifier: TermId) -> (Vec<TermId>, TermId) {
    let (variables, last) = t.args(quantifier).split_at(t.args(quantifier).len() - 1);
    (variables.to_vec(), t.without_hints(last[0]))
}

/// Those that are written, or else the smallest applications that mention every variable.
pub fn triggers(t: &Terms, quantifier: TermId) -> Vec<Vec<TermId>> {
    let hints = t.hints(quantifier);
    if !hints.triggers.is_empty() {
        return hints.triggers.iter().map(|&trigger| t.args(trigger).to_vec()).collect();
    }
    let (_, body) = parts(t, quantifier);
    let (mut covered, mut chosen) = (Set::default(), Vec::new());
    for term in t.post_order(&[body], |term| !t.is_closed(term) && !t.op(term).binds()) {
        if t.args(term).iter().any(|arg| covered.contains(arg)) {
            covered.insert(term);
        } else if is_application(t, term)
            && t.free(term) == t.free(body)
            && !hints.excluded.contains(&term)
        {
            covered.insert(term);
            chosen.push(vec![term]);
        }
    }
    chosen
}
