//! Definitions that do not terminate everywhere, such as a sum that stops only at `n = 0`. They come as
//! axioms. The equation is unfolded on demand like any other, and on the side of the stop from which it
//! is reached it may still have a closed form.

use super::{Function, Prover, equation_of};
use crate::lower::{Guard, Lowering};
use crate::term::{Definition, Op, SortId, SymbolId, TermId, Terms};

/// Reads an axiom that was written as a recursive definition with some base case.
pub fn as_partial_definition(t: &Terms, axiom: TermId) -> Option<(SymbolId, Definition)> {
    let (call, body) = equation_of(t, axiom)?;
    let (Op::App(symbol), &[ref variables @ .., _]) = (t.op(call), t.args(axiom)) else {
        return None;
    };
    let has_cases = matches!(t.op(body), Op::Ite | Op::Or | Op::And | Op::Implies);
    (has_cases && t.args(call) == variables)
        .then(|| (symbol, Definition { parameters: variables.to_vec(), body }))
}

impl Lowering {
    pub(super) fn meet_partial(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        definition: Definition,
        prove: &mut Prover,
    ) {
        let head = t.app(symbol, &definition.parameters);
        // The function itself, under another name for where it does not terminate.
        let elsewhere = self.helper(t, (Op::Ite, head), &definition.parameters, t.sort(head));
        let mut closed_form = None;
        for (stop, reached, beyond) in stops(t, &definition) {
            let cases = [reached, definition.body, t.app(elsewhere, &definition.parameters)];
            let confined =
                Definition { body: t.make(Op::Ite, &cases, t.sort(head)), ..definition.clone() };
            let equation = t.defining_equation(symbol, &confined);
            if closed_form.is_some() || t.as_definition(equation).is_none() {
                continue;
            }
            let widened = Definition {
                body: t.with_part(definition.body, stop, beyond),
                ..definition.clone()
            };
            for mut guess in self.guesses(t, symbol, &widened) {
                guess.form = t.make(Op::Ite, &[reached, guess.form, cases[2]], t.sort(head));
                let question = guess.question(t, symbol, &confined);
                if closed_form.is_none() && guess.premise == TermId::TRUE && prove(t, question) {
                    closed_form = Some(guess.form);
                }
            }
        }
        self.recursion.loops.extend(looping_calls(t, symbol, &definition));
        let plain = Function { definition, closed_form: None, summary: None };
        self.recursion.functions.insert(symbol, Function { closed_form, ..plain.clone() });
        self.recursion.functions.insert(elsewhere, plain);
    }
}

/// The calls on 0 and -1 that make the same call again, as halving does. That is where a definition is
/// likeliest to contradict itself, whatever the assertions ask of it.
fn looping_calls(t: &mut Terms, symbol: SymbolId, definition: &Definition) -> Vec<TermId> {
    let (&[n], true) = (&definition.parameters[..], t.symbol(symbol).parameters == [SortId::INT])
    else {
        return Vec::new();
    };
    let looping = |value: i32| {
        let value = t.int(value);
        let (call, body) = (t.app(symbol, &[value]), t.instantiate(definition.body, &[(n, value)]));
        t.post_order(&[body], |_| true).contains(&call).then_some(call)
    };
    [0, -1].into_iter().filter_map(looping).collect()
}

/// Each test `n = c` on a parameter, with one side of `c` and the other, both inclusive.
fn stops(t: &mut Terms, definition: &Definition) -> Vec<(TermId, TermId, TermId)> {
    let body = t.rebuilt(definition.body, |_, _| None);
    let mut stops = Vec::new();
    for atom in t.post_order(&[body], |part| !t.op(part).binds()) {
        let mut counters = definition
            .parameters
            .iter()
            .copied()
            .filter(|&n| t.sort(n) == SortId::INT)
            .collect::<Vec<_>>()
            .into_iter();
        let pin = counters.find_map(|n| match t.guard_on(n, atom)? {
            Guard::Is(value) => Some((n, value)),
            _ => None,
        });
        let is_plain = |t: &Terms, value| {
            t.post_order(&[value], |_| true)
                .iter()
                .all(|&part| !matches!(t.op(part), Op::App(_) | Op::Select) || t.is_closed(part))
        };
        if let Some((n, value)) = pin.filter(|&(_, value)| is_plain(t, value)) {
            let (above, below) = (t.le(value, n), t.le(n, value));
            stops.extend([(atom, above, below), (atom, below, above)]);
        }
    }
    stops.truncate(crate::tuning::MOST_GUESSES);
    stops
}
