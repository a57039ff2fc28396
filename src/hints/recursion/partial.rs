//! Definitions that do not terminate everywhere, such as a sum that stops only at `n = 0`. They come as
//! axioms. The equation is unfolded on demand like any other, and on the side of the stop from which it
//! is reached it may still have a closed form.

use crate::hints::Facts;
use crate::rewrite::{Function, Prover};
use crate::simplify::Guard;
use crate::term::{Definition, Op, SortId, SymbolId, TermId, Terms};

pub fn has_base_case(t: &Terms, definition: &Definition) -> bool {
    matches!(t.op(definition.body), Op::Ite | Op::Or | Op::And | Op::Implies)
}

impl Facts {
    pub(super) fn close_in_part(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        function: &mut Function,
        prove: &mut Prover,
    ) {
        let definition = function.definition().clone();
        for (stop, reached, beyond) in stops(t, &definition) {
            if self.passes().functions.confined(t, function, reached).is_none() {
                continue;
            }
            let body = t.with_part(definition.body, stop, beyond);
            let guesses = self.guesses(t, symbol, &Definition { body, ..definition.clone() });
            let functions = &mut self.passes().functions;
            if guesses.into_iter().any(|form| functions.close(t, function, (reached, form), prove))
            {
                break;
            }
        }
        self.recursion.loops.extend(looping_calls(t, symbol, &definition));
        self.passes().functions.add_alias(t, function);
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
    let body = t.simplified(definition.body);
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
