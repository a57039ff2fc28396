//! Calls without a closed form. To the engine they are plain functions. Each ground call is listed with
//! the condition under which its value matters, and its defining equation is added when that holds.

use crate::lower::read::View;
use crate::lower::{Basis, Lowering, Owner, is_composite};
use crate::term::{Definition, Map, Op, OrderedMap, SortId, SymbolId, TermId, Terms, deep};
use crate::tuning::{MOST_COMPUTED_CALLS, MOST_EAGER_UNFOLDINGS};

#[derive(Clone, Copy)]
pub struct Call {
    /// A ground formula. While it is false, no assertion depends on the call.
    pub guard: TermId,
    pub is_unfolded: bool,
    /// How many unfoldings led to it.
    depth: usize,
}

impl Lowering {
    /// The recursive function whose result `read` is, or is a part of.
    fn callee(&self, t: &Terms, read: TermId) -> Option<SymbolId> {
        let Op::App(leaf) = t.op(read) else { return None };
        let Owner::Symbol(symbol) = self.names.owner(leaf) else { return None };
        self.recursion.defines(symbol).then_some(symbol)
    }

    /// Its call, if its arguments are ground.
    fn call_behind(&self, t: &mut Terms, read: TermId) -> Option<TermId> {
        let symbol = self.callee(t, read)?;
        let arity = self.recursion.functions.get(&symbol)?.definition.parameters.len();
        let keys = t.args(read).get(..arity)?.to_vec();
        keys.iter().all(|&key| t.is_closed(key)).then(|| t.app(symbol, &keys))
    }

    pub(in crate::lower) fn note_call(&mut self, t: &mut Terms, read: TermId) {
        if !self.recursion.functions.is_empty()
            && let Some(call) = self.call_behind(t, read)
        {
            self.recursion.calls.get_or(call, || Call {
                guard: TermId::TRUE,
                is_unfolded: false,
                depth: 0,
            });
        }
    }

    /// Unfolds the calls that the input makes, and those on literals that matter whatever the candidate.
    pub fn unfold_certain_calls(&mut self, t: &mut Terms) {
        if self.recursion.functions.is_empty() {
            return;
        }
        for at in 0..self.recursion.loops.len() {
            self.note_call(t, self.recursion.loops[at]);
        }
        if !self.kernel.universals.is_empty() {
            self.lower_equations(t);
        }
        let (mut next, mut unfolded) = (0, 0);
        while let Some((&call, state)) = self.recursion.calls.get_index(next) {
            next += 1;
            let is_known = |part: &TermId| !matches!(t.op(*part), Op::App(_));
            if state.guard == TermId::TRUE
                && (state.depth == 0 || t.post_order(t.args(call), |_| true).iter().all(is_known))
                && unfolded < MOST_EAGER_UNFOLDINGS
                && let Some(equation) = self.unfolded(t, call)
            {
                self.assume(t, Basis::Unfolding, equation);
                unfolded += 1;
            }
        }
    }

    fn lower_equations(&mut self, t: &mut Terms) {
        for at in 0..self.recursion.functions.len() {
            let Some((&symbol, function)) = self.recursion.functions.get_index(at) else { break };
            let (head, body) =
                (t.app(symbol, &function.definition.parameters), function.definition.body);
            if function.closed_form.is_none()
                && !is_composite(t, t.sort(head))
                && !self.recursion.equations.contains_key(&head)
            {
                let equation = self.equal(t, &View::of(t, head), &View::of(t, body));
                let equation = self.ground(t, equation);
                self.recursion.equations.insert(head, equation);
            }
        }
    }

    /// The defining equation at a listed call, once. The caller must assert it.
    pub fn unfolded(&mut self, t: &mut Terms, call: TermId) -> Option<TermId> {
        let (Op::App(symbol), Some(&state)) = (t.op(call), self.recursion.calls.get(&call)) else {
            return None;
        };
        if state.is_unfolded || self.must_stop() {
            return None;
        }
        self.recursion.calls.insert(call, Call { is_unfolded: true, ..state });
        if let Some(value) = self.computed(t, call) {
            return Some(t.eq(call, value));
        }
        let function = self.recursion.functions[&symbol].clone();
        let parameters = function.definition.parameters;
        let pairs: Vec<_> = parameters.iter().copied().zip(t.args(call).to_vec()).collect();
        let head = t.app(symbol, &parameters);
        let equation = |this: &mut Self, t: &mut Terms, value: TermId| {
            let same = this.equal(t, &View::of(t, head), &View::of(t, value));
            t.instantiate(same, &pairs)
        };
        let defining = equation(self, t, function.definition.body);
        let mut guards = Vec::new();
        for (inner, guard) in self.guards_of_calls(t, defining) {
            let guard = t.and(&[state.guard, guard]);
            let guard = self.ground(t, guard);
            let new = Call { guard: TermId::FALSE, is_unfolded: false, depth: state.depth + 1 };
            let known = self.recursion.calls.edit(inner, || new);
            known.guard = t.or(&[known.guard, guard]);
            guards.push(guard);
        }
        // Only now, since a guard may mention one of the calls.
        guards.into_iter().for_each(|guard| _ = self.track(t, guard));
        let summary = function.summary.filter(|_| state.depth <= 1);
        let summarised = summary.map_or(TermId::TRUE, |summary| equation(self, t, summary));
        Some(t.and(&[defining, summarised]))
    }

    /// The value of a call on values, if that depends on no declared symbol. The engine would solve
    /// a long chain of equations for it.
    fn computed(&mut self, t: &mut Terms, call: TermId) -> Option<TermId> {
        if let Some(&known) = self.recursion.values.get(&call) {
            return known;
        }
        let is_ready =
            t.args(call).iter().all(|&arg| is_value(t, arg)) && !is_composite(t, t.sort(call));
        if !is_ready || self.recursion.values.len() >= MOST_COMPUTED_CALLS || self.is_stopped() {
            return None;
        }
        // A call that leads back to itself has no value.
        self.recursion.values.insert(call, None);
        let Definition { parameters, body } =
            self.recursion.functions[&self.callee(t, call)?].definition.clone();
        let pairs: Vec<_> = parameters.into_iter().zip(t.args(call).to_vec()).collect();
        let body = self.at(t, body, &[]);
        let mut value = t.instantiate(body, &pairs);
        while !is_value(t, value) {
            let mut calls = self.guards_of_calls(t, value).into_iter();
            let (inner, _) = calls.rfind(|&(inner, guard)| {
                guard == TermId::TRUE && t.args(inner).iter().all(|&arg| is_value(t, arg))
            })?;
            let result = deep(|| self.computed(t, inner))?;
            let next = t.with_part(value, inner, result);
            value = Some(next).filter(|&next| next != value)?;
        }
        self.recursion.values.insert(call, Some(value));
        Some(value)
    }

    /// The ground calls of a formula, each with a condition that holds wherever the formula needs it.
    fn guards_of_calls(&mut self, t: &mut Terms, formula: TermId) -> OrderedMap<TermId, TermId> {
        let parts = t.post_order(&[formula], |_| true);
        let mut has_call = Map::default();
        for &part in &parts {
            let own = self.callee(t, part).is_some();
            has_call.insert(part, own || t.args(part).iter().any(|arg| has_call[arg]));
        }
        let (mut guards, mut found) =
            (Map::from_iter([(formula, TermId::TRUE)]), OrderedMap::default());
        for &part in parts.iter().rev().filter(|part| has_call[part]) {
            let (guard, args) = (guards[&part], t.args(part).to_vec());
            let tests: Vec<TermId> =
                args.iter().copied().filter(|test| t.is_closed(*test) && !has_call[test]).collect();
            for (position, &arg) in args.iter().enumerate().filter(|(_, arg)| has_call[arg]) {
                let needed = match t.op(part) {
                    Op::Ite if position == 1 && t.is_closed(args[0]) => args[0],
                    Op::Ite if position == 2 && t.is_closed(args[0]) => t.not(args[0]),
                    Op::And => t.and(&tests),
                    Op::Or => {
                        let settled = t.or(&tests);
                        t.not(settled)
                    }
                    _ => TermId::TRUE,
                };
                let (here, known) =
                    (t.and(&[guard, needed]), guards.entry(arg).or_insert(TermId::FALSE));
                *known = t.or(&[*known, here]);
            }
            if matches!(t.op(part), Op::App(_)) {
                let read = self.ground(t, part);
                if let Some(call) = self.call_behind(t, read) {
                    let known = found.entry(call).or_insert(TermId::FALSE);
                    *known = t.or(&[*known, guard]);
                }
            }
        }
        found
    }

    /// What holds if the witnesses are a least counterexample to `body`: it is true of the values just
    /// below them. Only a universal about recursive functions is worth that.
    pub(in crate::lower) fn induction_hypothesis(
        &self,
        t: &mut Terms,
        body: TermId,
        witnesses: &[(TermId, TermId)],
    ) -> TermId {
        if self.recursion.functions.is_empty() {
            return TermId::TRUE;
        }
        let mut calls = t.post_order(&[body], |part| !t.is_closed(part));
        calls.retain(|&part| self.callee(t, part).is_some());
        let mut hypotheses = Vec::new();
        for (position, &(variable, witness)) in witnesses.iter().enumerate() {
            if !calls.iter().any(|&call| t.mentions(call, variable)) {
                continue;
            }
            for (exists, smaller) in just_below(t, witness) {
                let mut pairs = witnesses.to_vec();
                pairs[position].1 = smaller;
                let holds = t.instantiate(body, &pairs);
                hypotheses.push(t.implies(exists, holds));
            }
        }
        t.and(&hypotheses)
    }
}

fn is_value(t: &Terms, term: TermId) -> bool {
    let mut is_value = true;
    t.post_order(&[term], |part| {
        is_value &= t.op(part).is_literal() || matches!(t.op(part), Op::Construct(_));
        is_value
    });
    is_value
}

/// The values that are one step smaller, each with the condition under which it is.
fn just_below(t: &mut Terms, value: TermId) -> Vec<(TermId, TermId)> {
    let sort = t.sort(value);
    if sort == SortId::INT {
        return vec![(t.lt(TermId::ZERO, value), t.offset(value, -1))];
    }
    let constructors = t.datatype(sort).map(|datatype| datatype.constructors.clone());
    let mut smaller = Vec::new();
    for (constructor, number) in constructors.into_iter().flatten().zip(0..) {
        for (_, field) in constructor.fields.iter().zip(0..).filter(|(field, _)| field.sort == sort)
        {
            let fits = t.simplify(Op::Is(number), &[value], SortId::BOOL);
            smaller.push((fits, t.make(Op::Field(number, field), &[value], sort)));
        }
    }
    smaller
}
