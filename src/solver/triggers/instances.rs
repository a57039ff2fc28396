//! Ground consequences of formulas with quantifiers: a witness for each that may have to be false,
//! and for each that may have to be true, the instances that its triggers select. Each formula made here
//! holds in every model, once the witnesses are chosen well.
//!
//! A verifier's axioms may contradict each other at instances that its prover would never make. So an
//! instance is stated only for the branches on which its match is real: where the matched terms are
//! relevant, and the equations that it uses hold.

use std::collections::BTreeMap;

use super::classes::{Classes, Match};
use super::relevance::{Claim, both, either, relevant_parts};
use super::traits::is_application;
use crate::budget::{Budget, Reason};
use crate::term::{Map, Op, OrderedSet, Set, SortId, SortKind, TermId, Terms};
use crate::tuning::MOST_INSTANCES_OF_A_FACT;

#[derive(Default)]
pub struct Instances {
    /// The input, then its consequences. The quantifiers in them may be taken for unknown truth values.
    pub formulas: Vec<TermId>,
    /// The quantifiers that speak of all values, a `forall` that may be true or an `exists` false, each
    /// with the condition under which that is relevant.
    pub universals: BTreeMap<TermId, TermId>,
    /// The functions that a `lambda` applies to every value, on every branch.
    pub applied_everywhere: Set<Op>,
    classes: Classes,
    /// The claims that have been looked through, and those yet to be, each with its condition.
    met: Map<Claim, TermId>,
    pending: BTreeMap<Claim, TermId>,
    witnessed: Map<TermId, TermId>,
    /// Each quantifier, followed by the terms that it was instantiated at, or by their classes if those
    /// terms are always relevant.
    made: Set<(bool, Vec<TermId>)>,
}

impl Instances {
    pub fn new(formulas: Vec<TermId>) -> Instances {
        let pending =
            formulas.iter().map(|&formula| ((formula, Some(true)), TermId::TRUE)).collect();
        Instances { formulas, pending, ..Instances::default() }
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
            self.classes.close(t, budget)?;
            // The latest are nearest to the goal.
            for quantifier in self.universals.clone().into_keys().rev() {
                for trigger in triggers(t, quantifier) {
                    for found in self.classes.matches(t, &trigger, most, budget)? {
                        if self.made.len() < most {
                            self.instantiate(t, quantifier, &found);
                        }
                    }
                }
            }
            if self.pending.is_empty() {
                break;
            }
            self.scan(t, budget)?;
        }
        Ok(())
    }

    fn instantiate(&mut self, t: &mut Terms, quantifier: TermId, found: &Match) {
        let (variables, body) = parts(t, quantifier);
        let value =
            |variable: &TermId| found.values.iter().find(|pair| pair.0 == *variable).copied();
        let used = variables.iter().filter(|variable| t.free(body).contains(variable));
        let Some(pairs) = used.map(value).collect::<Option<Vec<_>>>() else { return };
        let relevance =
            Vec::from_iter(found.terms.iter().map(|&term| self.classes.relevance(term)));
        let is_firm = relevance.iter().all(|&condition| condition == TermId::TRUE);
        let classes = pairs.iter().map(|&(_, term)| self.classes.root(term));
        let by_classes = (true, [quantifier].into_iter().chain(classes).collect());
        let by_terms = (false, [&[quantifier], &found.terms[..]].concat());
        if self.made.contains(&by_classes)
            || !self.made.insert(if is_firm { by_classes } else { by_terms })
        {
            return;
        }
        let equations = found.equations.iter().filter(|[a, b]| a != b);
        let equations = Vec::from_iter(equations.map(|sides| t.make(Op::Eq, sides, SortId::BOOL)));
        let conditions = relevance.into_iter().chain(equations);
        let condition =
            conditions.fold(self.universals[&quantifier], |all, each| both(t, all, each));
        let (instance, truth) = (t.substitute(body, &pairs), t.op(quantifier) == Op::Forall);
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
                let known = self.universals.entry(term).or_insert(TermId::FALSE);
                *known = either(t, *known, condition);
            }
            (Op::Forall | Op::Exists, _) => self.witness(t, term, condition),
            (Op::Eq, &[a, b]) if truth != Some(false) && t.sort(a) != SortId::BOOL => {
                self.classes.join(a, b);
            }
            (Op::Ite, &[_, a, b]) if t.sort(a) != SortId::BOOL && !t.op(a).is_literal() => {
                self.classes.join(term, a);
                self.classes.join(term, b);
            }
            (op, _) if matches!(op, Op::Add | Op::Sub | Op::Mul) || is_application(t, term) => {
                let relevance = either(t, self.classes.relevance(term), condition);
                self.classes.add(term, relevance);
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

/// The instances of some universals whose triggers match terms of `formulas` as they are written, or of
/// those instances. Matching up to equations would take terms that only may be equal for one.
pub fn instances_of(
    t: &mut Terms,
    universals: &[TermId],
    formulas: &[TermId],
    budget: &Budget,
) -> Result<OrderedSet<TermId>, Reason> {
    let (mut classes, mut instances) = (Classes::default(), OrderedSet::default());
    for _ in 0..2 {
        let roots = Vec::from_iter(formulas.iter().chain(&instances).copied());
        for term in t.post_order(&roots, |_| true) {
            if t.is_closed(term) && is_application(t, term) {
                classes.add(term, TermId::TRUE);
            }
        }
        classes.close(t, budget)?;
        for &universal in universals {
            let (_, body) = parts(t, universal);
            for trigger in triggers(t, universal) {
                for found in classes.matches(t, &trigger, MOST_INSTANCES_OF_A_FACT, budget)? {
                    let instance = t.substitute(body, &found.values);
                    instances.extend(t.is_closed(instance).then_some(instance));
                }
            }
        }
    }
    Ok(instances)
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
