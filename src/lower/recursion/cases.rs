//! Functions that are given by several axioms, one for each case. Together they are one definition,
//! with a free function for what they leave open. If that has a closed form, it replaces them.

use super::{Function, Prover};
use crate::lower::{Linear, Lowering};
use crate::term::{Definition, Op, OrderedMap, SortId, SymbolId, TermId, Terms};

/// `∀variables. guards → call = value`.
struct Case {
    axiom: TermId,
    variables: Vec<TermId>,
    guards: Vec<TermId>,
    call: TermId,
    value: TermId,
}

impl Case {
    fn of(t: &Terms, axiom: TermId) -> Option<(SymbolId, Case)> {
        let (Op::Forall, &[ref variables @ .., mut claim]) = (t.op(axiom), t.args(axiom)) else {
            return None;
        };
        let mut guards = Vec::new();
        let (call, value) = loop {
            match (t.op(claim), t.args(claim)) {
                (Op::Patterns, &[inner, ..]) => claim = inner,
                (Op::Implies, &[guard, inner]) => {
                    guards.push(guard);
                    claim = inner;
                }
                (Op::Eq, &[a, b] | &[b, a]) if matches!(t.op(a), Op::App(_)) && !t.is_closed(a) => {
                    break (a, b);
                }
                (Op::Not, &[call]) => break (call, TermId::FALSE),
                _ => break (claim, TermId::TRUE),
            }
        };
        let Op::App(symbol) = t.op(call) else { return None };
        Some((symbol, Case { axiom, variables: variables.to_vec(), guards, call, value }))
    }

    fn is_recursive(&self, t: &Terms) -> bool {
        t.post_order(&[self.value], |_| true).iter().any(|&part| t.op(part) == t.op(self.call))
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
    let argument = (t.sort(argument) == SortId::INT).then(|| t.rebuilt(argument, |_, _| None))?;
    let mut form = Linear::difference(t, argument, TermId::ZERO);
    form.take(x).filter(|slope| slope.is_one())?;
    let offset = form.into_term(t);
    t.is_closed(offset).then(|| t.minus(value, offset))
}

impl Lowering {
    pub(super) fn meet_cases(&mut self, t: &mut Terms, axioms: &[TermId], prove: &mut Prover) {
        let mut groups = OrderedMap::<SymbolId, Vec<Case>>::default();
        for (symbol, case) in axioms.iter().filter_map(|&axiom| Case::of(t, axiom)) {
            groups.entry(symbol).or_default().push(case);
        }
        for (symbol, cases) in groups {
            let is_known =
                self.input.symbols.contains(&symbol) || self.recursion.mentioned.contains(&symbol);
            // From integers to integers it is a recurrence, as an array would be.
            let is_array = t.symbol(symbol).parameters == [SortId::INT]
                && t.symbol(symbol).result == SortId::INT;
            if !is_known && !is_array && cases.iter().any(|case| case.is_recursive(t)) {
                self.merge_cases(t, symbol, &cases, prove);
            }
        }
    }

    fn merge_cases(&mut self, t: &mut Terms, symbol: SymbolId, cases: &[Case], prove: &mut Prover) {
        let sorts = t.symbol(symbol).parameters.clone();
        let parameters: Vec<TermId> =
            sorts.into_iter().map(|sort| t.fresh_variable(sort)).collect();
        let head = t.app(symbol, &parameters);
        let open = self.helper(t, (Op::Ite, head), &parameters, t.sort(head));
        let (mut body, mut merged) = (t.app(open, &parameters), Vec::new());
        for case in cases.iter().rev() {
            if let Some((condition, value)) = case.at(t, &parameters) {
                body = t.make(Op::Ite, &[condition, value, body], t.sort(head));
                merged.push(case.axiom);
            }
        }
        let definition = Definition { parameters, body };
        let equation = t.defining_equation(symbol, &definition);
        if t.as_definition(equation).is_none() {
            return;
        }
        let mut guesses = self.guesses(t, symbol, &definition).into_iter();
        let Some(guess) = guesses.find(|guess| {
            let question = guess.question(t, symbol, &definition);
            guess.premise == TermId::TRUE && prove(t, question)
        }) else {
            return;
        };
        self.note_mentions(t, symbol, body);
        self.input.symbols.insert(open);
        self.recursion.partial.extend(merged);
        let meaning = t.lambda(&definition.parameters, guess.form);
        self.recursion.meanings.insert(symbol, meaning);
        self.recursion
            .functions
            .insert(symbol, Function { definition, closed_form: Some(guess.form), summary: None });
    }
}
