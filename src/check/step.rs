//! Steps, and the formula that each shows. That formula holds in every model of the assertions, once the
//! step's witnesses, which are new constants, are given the right values.

use super::unfold::Unfolder;
use super::words::widths_for;
use super::{patterns, sums, trees};
use crate::term::{Op, Size, SortId, TermId, Terms, conjuncts};

/// docs/proofs.md says what each shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Given,
    Expand,
    Witness,
    Least,
    Instance,
    Unfold,
    Solution,
    Universe,
    Size,
    Bound,
    Balance,
    Residue,
    Far,
    Decompose,
    Combine,
    Run,
    Nodes,
    Law(String),
}

impl Rule {
    pub const NAMED: [(&str, Rule); 17] = [
        ("given", Rule::Given),
        ("expand", Rule::Expand),
        ("witness", Rule::Witness),
        ("least", Rule::Least),
        ("instance", Rule::Instance),
        ("unfold", Rule::Unfold),
        ("solution", Rule::Solution),
        ("universe", Rule::Universe),
        ("size", Rule::Size),
        ("bound", Rule::Bound),
        ("balance", Rule::Balance),
        ("residue", Rule::Residue),
        ("far", Rule::Far),
        ("decompose", Rule::Decompose),
        ("combine", Rule::Combine),
        ("run", Rule::Run),
        ("nodes", Rule::Nodes),
    ];
}

/// A step that needs no other. Its terms are closed, and do not mention its witnesses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub rule: Rule,
    /// `true` for a law.
    pub subject: TermId,
    pub at: Vec<TermId>,
    pub zero: Vec<TermId>,
    pub witnesses: Vec<TermId>,
}

/// What a step lacks.
pub type Shown<T = TermId> = Result<T, &'static str>;

pub(super) fn formula(t: &mut Terms, op: Op, args: &[TermId]) -> TermId {
    match (op, args) {
        (Op::And | Op::Or, []) => TermId::of_bool(op == Op::And),
        (Op::And | Op::Or, &[only]) => only,
        _ => t.make(op, args, SortId::BOOL),
    }
}

pub(super) fn not(t: &mut Terms, claim: TermId) -> TermId {
    formula(t, Op::Not, &[claim])
}

pub(super) fn implies(t: &mut Terms, premises: &[TermId], conclusions: &[TermId]) -> TermId {
    let sides = [premises, conclusions].map(|parts| formula(t, Op::And, parts));
    formula(t, Op::Implies, &sides)
}

/// The body of a binder at some points.
pub(super) fn opened(t: &mut Terms, binder: TermId, points: &[TermId]) -> Shown {
    let Some((&body, variables)) = t.args(binder).split_last() else { return Err("a binder") };
    let pairs = Vec::from_iter(variables.iter().copied().zip(points.iter().copied()));
    if points.len() != variables.len() || pairs.iter().any(|&(x, at)| t.sort(x) != t.sort(at)) {
        return Err("one term for each variable, of its sort");
    }
    Ok(t.substitute(body, &pairs))
}

/// Some assertions, and what their terms unfold to.
#[derive(Default)]
pub struct Context {
    pub given: Vec<TermId>,
    pub unfolder: Unfolder,
}

impl Context {
    pub fn new(t: &mut Terms, assertions: &[TermId]) -> Context {
        let mut unfolder = Unfolder::default();
        unfolder.widths = widths_for(t, assertions);
        let parts = conjuncts(t, assertions).into_iter();
        let given = parts.map(|(part, holds)| if holds { part } else { not(t, part) }).collect();
        Context { given, unfolder }
    }

    pub fn shown_by(&mut self, t: &mut Terms, step: &Step) -> Shown {
        let &Step { subject, ref at, ref witnesses, .. } = step;
        match &step.rule {
            Rule::Given => self.numbered(t, subject),
            Rule::Expand => {
                let equation = self.numbered(t, subject)?;
                match (t.op(equation), t.args(equation), &at[..]) {
                    (Op::Eq, &[a, b] | &[b, a], &[constant])
                        if a == constant && self.unfolder.expand(t, a, b) =>
                    {
                        Ok(TermId::TRUE)
                    }
                    _ => Err("an equation that defines the constant, without a circle"),
                }
            }
            Rule::Instance => {
                let holds = self.universal(t, subject).and_then(|own| opened(t, own, at))?;
                Ok(implies(t, &[subject], &[holds]))
            }
            Rule::Witness | Rule::Least => self.counterexample(t, step),
            Rule::Unfold => {
                let (parameters, body) = defined(t, subject)?;
                let pairs = Vec::from_iter(parameters.into_iter().zip(t.args(subject).to_vec()));
                let value = t.substitute(body, &pairs);
                Ok(formula(t, Op::Eq, &[subject, value]))
            }
            Rule::Solution => solution(t, subject, at),
            Rule::Universe => match t.op(subject) {
                Op::App(symbol) if t.is_declared_set(symbol) => {
                    let universe = t.make(Op::Universe, &[], t.sort(subject));
                    Ok(formula(t, Op::Subset, &[subject, universe]))
                }
                _ => Err("a declared set"),
            },
            Rule::Size => match (t.op(subject), t.args(subject)) {
                (Op::Total, &[x, TermId::ONE]) if let Size::Finite(size) = t.size(t.sort(x)) => {
                    let size = t.int(size);
                    Ok(formula(t, Op::Eq, &[subject, size]))
                }
                _ => Err("a total of 1 over a finite sort"),
            },
            Rule::Bound | Rule::Balance | Rule::Residue => {
                sums::linear(t, &mut self.unfolder, step)
            }
            Rule::Far => sums::far(t, &mut self.unfolder, step),
            Rule::Decompose => sums::decompose(t, subject, witnesses),
            Rule::Combine => sums::combine(t, subject, at),
            Rule::Run => patterns::run(t, subject, witnesses),
            Rule::Nodes => trees::nodes(t, step),
            Rule::Law(name) => {
                let fact = self.unfolder.laws.fact(t, name, at);
                match fact.ok_or("the name of a rule, or of a law with arguments of its sorts")? {
                    fact if t.op(fact) == Op::Exists => opened(t, fact, witnesses),
                    fact => Ok(fact),
                }
            }
        }
    }

    fn numbered(&self, t: &Terms, number: TermId) -> Shown {
        let position = t.as_int(number).and_then(|own| usize::try_from(own).ok()?.checked_sub(1));
        position.and_then(|at| self.given.get(at).copied()).ok_or("the number of an assertion")
    }

    fn universal(&mut self, t: &mut Terms, term: TermId) -> Shown {
        let top = self.unfolder.top(t, term);
        if t.op(top) == Op::Forall { Ok(top) } else { Err("a universal") }
    }

    /// A universal that fails has a counterexample, and one whose natural numbers and datatypes are least.
    fn counterexample(&mut self, t: &mut Terms, step: &Step) -> Shown {
        let universal = self.universal(t, step.subject)?;
        let holds = opened(t, universal, &step.witnesses)?;
        let (denied, mut claims) = (not(t, step.subject), vec![not(t, holds)]);
        for (position, &witness) in step.witnesses.iter().enumerate() {
            for (exists, smaller) in
                just_below(t, witness).into_iter().filter(|_| step.rule == Rule::Least)
            {
                let mut points = step.witnesses.clone();
                points[position] = smaller;
                let holds = opened(t, universal, &points)?;
                claims.push(implies(t, &[exists], &[holds]));
            }
        }
        Ok(implies(t, &[denied], &claims))
    }
}

/// The values that are one step smaller, each with the condition under which it is.
fn just_below(t: &mut Terms, value: TermId) -> Vec<(TermId, TermId)> {
    let (sort, mut smaller) = (t.sort(value), Vec::new());
    if sort == SortId::INT {
        let less = t.make(Op::Sub, &[value, TermId::ONE], sort);
        smaller.push((formula(t, Op::Lt, &[TermId::ZERO, value]), less));
    }
    let mut number = 0;
    while let Some(fields) = t.field_sorts(sort, number) {
        for (_, field) in fields.into_iter().zip(0..).filter(|&(own, _)| own == sort) {
            let part = t.make(Op::Field(number, field), &[value], sort);
            smaller.push((formula(t, Op::Is(number), &[value]), part));
        }
        number += 1;
    }
    smaller
}

/// The parameters and the body of the function that is called. The reader keeps them only if it ends.
fn defined(t: &Terms, call: TermId) -> Shown<(Vec<TermId>, TermId)> {
    let definition = if let Op::App(own) = t.op(call) { t.definition(own) } else { None };
    definition.map(|own| (own.parameters.clone(), own.body)).ok_or("a call of a recursive function")
}

/// A definition that ends has one solution: a function that satisfies its equation gives the call's value.
fn solution(t: &mut Terms, call: TermId, at: &[TermId]) -> Shown {
    let ((parameters, body), &[function]) = (defined(t, call)?, at) else {
        return Err("one function");
    };
    let applied = |t: &mut Terms, arguments: &[TermId]| {
        let apply = |function: TermId, &argument: &TermId| match (t.op(function), t.args(function))
        {
            (Op::Lambda, &[x, body]) if t.sort(x) == t.sort(argument) => {
                Some(t.substitute(body, &[(x, argument)]))
            }
            _ => t.apply(Op::Select, crate::term::Family::Any, &[function, argument]).ok(),
        };
        arguments.iter().try_fold(function, apply).filter(|&value| t.sort(value) == t.sort(call))
    };
    let Some(own) = applied(t, &parameters) else { return Err("a function of the call's sorts") };
    let unfolded = t.rewrite(body, Terms::make, |t, part| {
        let arguments = (t.op(part) == t.op(call)).then(|| t.args(part).to_vec())?;
        applied(t, &arguments)
    });
    let equation = formula(t, Op::Eq, &[own, unfolded]);
    let satisfies = formula(t, Op::Forall, &[&parameters[..], &[equation]].concat());
    let given = t.args(call).to_vec();
    let value = applied(t, &given).ok_or("a function of the call's sorts")?;
    let same = formula(t, Op::Eq, &[call, value]);
    Ok(implies(t, &[satisfies], &[same]))
}
