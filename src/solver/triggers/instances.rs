//! Ground consequences of formulas with quantifiers: a witness for each that may have to be false,
//! and for each that may have to be true, the instances that its triggers select. Each formula made here
//! holds in every model, once the witnesses are chosen well.

use super::classes::{Classes, Match};
use super::traits::{is_application, is_quantifier};
use crate::budget::{Budget, Reason};
use crate::term::{Op, OrderedSet, Set, SortId, SortKind, TermId, Terms};
use crate::tuning::MOST_INSTANCES_OF_A_FACT;

#[derive(Default)]
pub struct Instances {
    /// The input, then its consequences. The quantifiers in them may be taken for unknown truth values.
    pub formulas: Vec<TermId>,
    /// The quantifiers that speak of all values: a `forall` that may be true, an `exists` false.
    pub universals: OrderedSet<TermId>,
    classes: Classes,
    /// Terms, each with a truth value that it may be required to have.
    met: Set<(TermId, bool)>,
    /// The same, yet to be looked through.
    pending: Vec<(TermId, bool)>,
    /// Each quantifier, followed by the classes of the terms that it was instantiated at.
    made: Set<Vec<TermId>>,
}

impl Instances {
    pub fn new(formulas: Vec<TermId>) -> Instances {
        let pending = formulas.iter().rev().map(|&formula| (formula, true)).collect();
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
            for quantifier in self.universals.clone().into_iter().rev() {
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
        let value = |variable: &TermId| found.iter().find(|pair| pair.0 == *variable).copied();
        let used = variables.iter().filter(|variable| t.free(body).contains(variable));
        let Some(pairs) = used.map(value).collect::<Option<Match>>() else { return };
        let classes = pairs.iter().map(|&(_, term)| self.classes.root(term));
        if self.made.insert([quantifier].into_iter().chain(classes).collect()) {
            let instance = t.substitute(body, &pairs);
            self.tie(t, quantifier, instance, t.op(quantifier) == Op::Forall);
        }
    }

    fn witness(&mut self, t: &mut Terms, quantifier: TermId) {
        let (variables, body) = parts(t, quantifier);
        let pairs: Match = variables.iter().map(|&x| (x, unknown(t, t.sort(x)))).collect();
        let instance = t.substitute(body, &pairs);
        self.tie(t, quantifier, instance, t.op(quantifier) == Op::Exists);
    }

    /// Says that the instance has this truth value if the quantifier has.
    fn tie(&mut self, t: &mut Terms, quantifier: TermId, instance: TermId, truth: bool) {
        let sides = if truth { [quantifier, instance] } else { [instance, quantifier] };
        self.formulas.push(t.make(Op::Implies, &sides, SortId::BOOL));
        self.pending.push((instance, truth));
    }

    /// Takes in the terms, equations and quantifiers of the new formulas.
    fn scan(&mut self, t: &mut Terms, budget: &Budget) -> Result<(), Reason> {
        while let Some((term, truth)) = self.pending.pop() {
            if !self.met.insert((term, truth)) {
                continue;
            }
            budget.poll()?;
            if t.is_closed(term) {
                self.meet(t, term, truth);
            }
            let (op, args) = (t.op(term), t.args(term));
            for (at, &arg) in args.iter().enumerate().filter(|_| !is_quantifier(t, term)) {
                match op {
                    _ if t.sort(arg) != SortId::BOOL => self.pending.push((arg, true)),
                    Op::And | Op::Or => self.pending.push((arg, truth)),
                    Op::Not | Op::Implies => self.pending.push((arg, truth == (at == 1))),
                    Op::Ite if at > 0 => self.pending.push((arg, truth)),
                    _ => self.pending.extend([(arg, true), (arg, false)]),
                }
            }
        }
        Ok(())
    }

    fn meet(&mut self, t: &mut Terms, term: TermId, truth: bool) {
        match (t.op(term), t.args(term)) {
            (op @ (Op::Forall | Op::Exists), _) if (op == Op::Forall) == truth => {
                self.universals.insert(term);
            }
            (Op::Forall | Op::Exists, _) => self.witness(t, term),
            (Op::Eq, &[a, b]) if truth && t.sort(a) != SortId::BOOL => _ = self.classes.join(a, b),
            (Op::Ite, &[_, a, b]) if t.sort(a) != SortId::BOOL && !t.op(a).is_literal() => {
                self.classes.join(term, a);
                self.classes.join(term, b);
            }
            (Op::Add | Op::Sub | Op::Mul, _) => self.classes.add(term),
            _ if is_application(t, term) => self.classes.add(term),
            _ => {}
        }
        if let Op::App(symbol) = t.op(term)
            && let Some(definition) = t.definition(symbol).cloned()
        {
            let equation = t.defining_equation(symbol, &definition);
            if !self.universals.contains(&equation) {
                self.formulas.push(equation);
                self.pending.push((equation, true));
            }
        }
    }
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
                classes.add(term);
            }
        }
        classes.close(t, budget)?;
        for &universal in universals {
            let (_, body) = parts(t, universal);
            for trigger in triggers(t, universal) {
                for found in classes.matches(t, &trigger, MOST_INSTANCES_OF_A_FACT, budget)? {
                    let instance = t.substitute(body, &found);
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
fn triggers(t: &Terms, quantifier: TermId) -> Vec<Vec<TermId>> {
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
