//! Axioms read as a definition. Each says what a function is in one case. Together they are one
//! equation, in which the function has another name for what they leave open.

use super::define::Constraint;
use crate::term::{Definition, Linear, Op, SortId, SymbolId, TermId, Terms};

/// `∀variables. guards → call = value`.
struct Case {
    variables: Vec<TermId>,
    guards: Vec<TermId>,
    call: TermId,
    value: TermId,
}

impl Case {
    fn of(t: &Terms, symbol: SymbolId, axiom: TermId) -> Option<Case> {
        let (Op::Forall, &[ref variables @ .., mut claim]) = (t.op(axiom), t.args(axiom)) else {
            return None;
        };
        let is_head = |side: TermId| t.op(side) == Op::App(symbol) && !t.is_closed(side);
        // Where both sides are calls, the one on variables is the head.
        let is_plain = |call: TermId| t.args(call).iter().all(|arg| variables.contains(arg));
        let yields_to = |a: TermId, b: TermId| is_head(b) && is_plain(b) && !is_plain(a);
        let mut guards = Vec::new();
        let (call, value) = loop {
            match (t.op(claim), t.args(claim)) {
                (Op::Patterns, &[inner, ..]) => claim = inner,
                (Op::Implies, &[guard, inner]) => {
                    guards.push(guard);
                    claim = inner;
                }
                (Op::Eq, &[a, b] | &[b, a]) if is_head(a) && !yields_to(a, b) => {
                    break (a, b);
                }
                (Op::Not, &[call]) => break (call, TermId::FALSE),
                _ => break (claim, TermId::TRUE),
            }
        };
        is_head(call).then(|| Case { variables: variables.to_vec(), guards, call, value })
    }

    /// Its condition and its value in terms of the parameters, if they determine its variables.
    fn at(&self, t: &mut Terms, parameters: &[TermId]) -> Option<(TermId, TermId)> {
        let (mut pairs, mut conditions) = (Vec::<(TermId, TermId)>::new(), self.guards.clone());
        for (&parameter, argument) in parameters.iter().zip(t.args(self.call).to_vec()) {
            match *t.free(argument) {
                [x] if pairs.iter().all(|&(known, _)| known != x) => {
                    pairs.push((x, solved(t, argument, x, parameter)?))
                }
                _ => conditions.push(t.make(Op::Eq, &[parameter, argument], SortId::BOOL)),
            }
        }
        let condition = t.and(&conditions);
        (pairs.len() == self.variables.len())
            .then(|| (t.substitute(condition, &pairs), t.substitute(self.value, &pairs)))
    }
}

/// The `x` at which an argument `x` or `x + k` is `value`.
fn solved(t: &mut Terms, argument: TermId, x: TermId, value: TermId) -> Option<TermId> {
    if argument == x {
        return Some(value);
    }
    let argument = (t.sort(argument) == SortId::INT).then(|| t.simplified(argument))?;
    let mut form = Linear::difference(t, argument, TermId::ZERO);
    form.take(x).filter(|slope| slope.is_one())?;
    let offset = form.into_term(t);
    t.is_closed(offset).then(|| t.minus(value, offset))
}

/// An equation that the function of `symbol` satisfies if `alias` is the same function, and the axioms
/// that it takes to say so.
pub fn merged(
    t: &mut Terms,
    (symbol, alias): (SymbolId, SymbolId),
    axioms: &[Constraint],
) -> (Definition, Vec<TermId>) {
    let sorts = t.symbol(symbol).parameters.clone();
    let parameters: Vec<TermId> = sorts.into_iter().map(|sort| t.fresh_variable(sort)).collect();
    let (mut body, mut used) = (t.app(alias, &parameters), Vec::new());
    for axiom in axioms.iter().rev().filter(|axiom| axiom.holds()).map(|axiom| axiom.formula()) {
        body = match Case::of(t, symbol, axiom).and_then(|case| case.at(t, &parameters)) {
            Some((TermId::TRUE, value)) => value,
            Some((condition, value)) => t.make(Op::Ite, &[condition, value, body], t.sort(body)),
            None => continue,
        };
        used.push(axiom);
    }
    (Definition { parameters, body }, used)
}
