//! Calls without a closed form. To the engine they are plain functions. Each ground call is listed with
//! the condition under which its value matters, and its defining equation is added when that holds.

use crate::hints::{Facts, Universal};
use crate::lower::{Owner, is_composite};
use crate::rules::{self, Lemma};
use crate::term::{Map, Op, OrderedMap, SymbolId, TermId, Terms};
use crate::tuning::MOST_EAGER_UNFOLDINGS;

#[derive(Clone, Copy)]
pub struct Call {
    /// A ground formula. While it is false, no assertion depends on the call.
    pub guard: TermId,
    pub is_unfolded: bool,
    /// How many unfoldings led to it.
    depth: usize,
}

impl Facts {
    /// The recursive function whose result `read` is, or is a part of.
    fn callee(&self, t: &Terms, read: TermId) -> Option<SymbolId> {
        let Op::App(leaf) = t.op(read) else { return None };
        let Owner::Symbol(symbol) = self.names.owner(leaf) else { return None };
        self.defines(symbol).then_some(symbol)
    }

    /// Its call, if its arguments are ground.
    fn call_behind(&self, t: &mut Terms, read: TermId) -> Option<TermId> {
        let symbol = self.callee(t, read)?;
        let arity = t.symbol(symbol).parameters.len();
        let keys = t.args(read).get(..arity)?.to_vec();
        keys.iter().all(|&key| t.is_closed(key)).then(|| t.app(symbol, &keys))
    }

    pub(in crate::hints) fn note_call(&mut self, t: &mut Terms, read: TermId) {
        if !self.rewriting.functions.all().is_empty()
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
        if self.rewriting.functions.all().is_empty() {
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
                && !state.is_unfolded
            {
                self.unfold(t, call);
                unfolded += 1;
            }
        }
    }

    fn lower_equations(&mut self, t: &mut Terms) {
        for at in 0..self.rewriting.functions.all().len() {
            let Some((&symbol, function)) = self.rewriting.functions.all().get_index(at) else {
                break;
            };
            let head = t.app(symbol, &function.definition().parameters);
            if function.closed_form().is_none()
                && !is_composite(t, t.sort(head))
                && !self.recursion.equations.contains_key(&head)
                && let Some(lemma) = rules::unfolding(t, self, head, false)
            {
                let equation = self.ground(t, lemma.conclusion());
                self.recursion.equations.insert(head, equation);
            }
        }
    }

    /// States the defining equation at a listed call, once.
    pub fn unfold(&mut self, t: &mut Terms, call: TermId) {
        let Some(&state) = self.recursion.calls.get(&call).filter(|state| !state.is_unfolded)
        else {
            return;
        };
        self.recursion.calls.insert(call, Call { is_unfolded: true, ..state });
        if let Some(lemma) = rules::computation(t, self, call) {
            self.learn(t, lemma);
            return;
        }
        let defining = rules::unfolding(t, self, call, false);
        let mut guards = Vec::new();
        let formula = defining.as_ref().map_or(TermId::TRUE, Lemma::conclusion);
        for (inner, guard) in self.guards_of_calls(t, formula) {
            let guard = t.and(&[state.guard, guard]);
            let guard = self.ground(t, guard);
            let new = Call { guard: TermId::FALSE, is_unfolded: false, depth: state.depth + 1 };
            let known = self.recursion.calls.edit(inner, || new);
            known.guard = t.or(&[known.guard, guard]);
            guards.push(guard);
        }
        // Only now, since a guard may mention one of the calls.
        guards.into_iter().for_each(|guard| _ = self.track(t, guard));
        self.learn(t, defining);
        if state.depth <= 1 {
            let summary = rules::unfolding(t, self, call, true);
            self.learn(t, summary);
        }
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

    /// The variables of a universal that are worth an induction: those that a recursive function takes.
    pub(in crate::hints) fn inductive_positions(&self, t: &Terms, of: &Universal) -> Vec<usize> {
        if self.rewriting.functions.all().is_empty() {
            return Vec::new();
        }
        let mut calls = t.post_order(&[of.body], |part| !t.is_closed(part));
        calls.retain(|&part| self.callee(t, part).is_some());
        let is_taken = |&at: &usize| calls.iter().any(|&call| t.mentions(call, of.variables[at]));
        (0..of.variables.len()).filter(is_taken).collect()
    }
}
