//! Z3's engine for Horn clauses. It cannot be stopped and resumed, so it runs on a thread with a context of its
//! own, and waits in a callback while it is not its turn.

use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use z3_sys::{AstKind, DeclKind, Z3_fixedpoint};

use super::api::{Ast, Z3, c_string, raws, text};
use super::context::Context;
use super::job::{in_background, with_stack_for};
use super::parameters::Parameters;
use super::pool::Solver;
use super::settings::Profile;
use super::values::{Reader, Solution, unreadable};
use super::watchdog;
use crate::budget::{Budget, Reason};
use crate::engine::{Mode, Tuning, failure};
use crate::term::{SymbolId, TermId, Terms};

/// These would take predicates or arguments out, and with them the way back to our clauses.
const SETTINGS: [(&str, &str); 6] = [
    ("engine", "spacer"),
    ("xform.slice", "false"),
    ("xform.inline_linear", "false"),
    ("xform.inline_eager", "false"),
    ("xform.subsumption_checker", "false"),
    ("xform.compress_unbound", "false"),
];
const TICK: Duration = Duration::from_millis(5);
/// One question of Spacer's may never end. After so long, and a like time for each million units, the turn does.
const PATIENCE: Duration = Duration::from_secs(1);

pub enum Found {
    /// For each predicate, a curried function to `Bool`.
    Invariants(Vec<TermId>),
    /// The positions of rules, breadth first from the one that derives the goal.
    Derivation(Vec<usize>),
}

struct Run {
    raw: Z3_fixedpoint,
    goal: Ast,
    /// Last, so that it is dropped last.
    context: Context,
}

// SAFETY: one thread at a time has it, with all that points into its context.
unsafe impl Send for Run {}

impl Drop for Run {
    fn drop(&mut self) {
        call!(self.context.z3, Z3_fixedpoint_dec_ref(self.raw));
    }
}

#[derive(Default)]
struct State {
    used: u64,
    allowed: u64,
    /// With whether the goal can be derived.
    ended: Option<(Run, Result<bool, Reason>)>,
}

#[derive(Default)]
struct Gate {
    state: Mutex<State>,
    changed: Condvar,
    is_abandoned: Arc<AtomicBool>,
}

impl Gate {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn pass(&self, units: u64) {
        let mut state = self.lock();
        state.used += units;
        while state.used >= state.allowed && !self.is_abandoned.load(Ordering::Relaxed) {
            self.changed.notify_all();
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
    }
}

unsafe extern "C" fn at_each_step(pause: *mut c_void) {
    // SAFETY: `Run::solve` has given this pointer, and outlasts the query.
    unsafe { (*pause.cast::<&mut dyn FnMut()>())() }
}

impl Run {
    fn solve(&mut self, gate: &Gate, budget: &Budget) -> Result<bool, Reason> {
        let (z3, meter) = (self.context.z3, &mut self.context.meter);
        let mut pause: &mut dyn FnMut() = &mut || gate.pass(meter.read());
        pause();
        let state = (&raw mut pause).cast();
        call!(z3, Z3_fixedpoint_add_callback(self.raw, state, None, Some(at_each_step), None));
        let answer = watchdog::watch(z3, budget, || {
            let answer = call!(z3, Z3_fixedpoint_query(self.raw, self.goal.raw));
            z3.status().and(Ok(answer))
        })??;
        if answer == z3_sys::Z3_L_UNDEF {
            return Err(failure(text(call!(z3, Z3_fixedpoint_get_reason_unknown(self.raw)))));
        }
        Ok(answer == z3_sys::Z3_L_TRUE)
    }

    fn rules_used(&self) -> Result<Vec<usize>, Reason> {
        let z3 = self.context.z3;
        let names = get!(z3, Z3_fixedpoint_get_rule_names_along_trace(self.raw))?;
        let names = text(call!(z3, Z3_get_symbol_string(names)));
        Ok(names.split(';').filter_map(|name| name.strip_prefix('r')?.parse().ok()).collect())
    }

    fn invariants(
        &mut self,
        t: &mut Terms,
        predicates: &[SymbolId],
    ) -> Result<Vec<TermId>, Reason> {
        let z3 = self.context.z3;
        let answer = make!(z3, Z3_fixedpoint_get_answer(self.raw))?;
        let definitions = if answer.is(DeclKind::And) { answer.arguments() } else { vec![answer] };
        // The reader of terms wants a model, though these terms need none.
        let empty = Solver::new(z3, Profile::Linear, 0)?;
        empty.check(&[])?;
        let (translator, solution) =
            (self.context.translator(Mode::Quantified), &mut Solution::of(z3, &empty)?);
        let mut reader = Reader { z3, translator, solution };
        let invariant = |&symbol: &SymbolId| {
            let sorts = t.symbol(symbol).parameters.clone();
            let parameters = sorts.iter().map(|&sort| reader.parameter(t, sort));
            let parameters = parameters.collect::<Result<Vec<_>, _>>()?;
            let constants = Vec::from_iter(parameters.iter().map(|own| own.constant.clone()));
            let function = reader.translator.function(t, symbol)?;
            let mut found = definitions
                .iter()
                .filter_map(|own| definition(z3, own).filter(|own| own.0.head() == Some(function)));
            let body = found.next().map_or_else(
                || make!(z3, Z3_mk_true()),
                |(call, body)| at(z3, &call, &body, &constants),
            )?;
            reader.lambda(t, &body, &parameters)
        };
        predicates.iter().map(invariant).collect()
    }
}

/// The call and the body of one predicate's definition.
fn definition(z3: Z3, formula: &Ast) -> Option<(Ast, Ast)> {
    if formula.kind() == AstKind::Quantifier {
        return definition(z3, &make!(z3, Z3_get_quantifier_body(formula.raw)).ok()?);
    }
    match &formula.arguments()[..] {
        [call, body] if formula.is(DeclKind::Eq) => Some((call.clone(), body.clone())),
        [call] if formula.is(DeclKind::Not) => Some((call.clone(), make!(z3, Z3_mk_false()).ok()?)),
        _ => Some((formula.clone(), make!(z3, Z3_mk_true()).ok()?)),
    }
}

/// A body with some constants in the places of the call's variables.
fn at(z3: Z3, call: &Ast, body: &Ast, constants: &[Ast]) -> Result<Ast, Reason> {
    let mut by_index = constants.to_vec();
    for (variable, constant) in call.arguments().iter().zip(constants) {
        let index =
            (variable.kind() == AstKind::Var).then(|| call!(z3, Z3_get_index_value(variable.raw)));
        *index.and_then(|index| by_index.get_mut(index as usize)).ok_or_else(unreadable)? =
            constant.clone();
    }
    make!(z3, Z3_substitute_vars(body.raw, by_index.len() as u32, raws(&by_index).as_ptr()))
}

pub struct Spacer {
    gate: Arc<Gate>,
    predicates: Vec<SymbolId>,
    charged: u64,
    depth: u32,
}

impl Spacer {
    /// `rules` are closed implications over the predicates. The last of those is the goal, and has no argument.
    pub fn start(
        t: &mut Terms,
        rules: &[TermId],
        predicates: Vec<SymbolId>,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Result<Spacer, Reason> {
        let mut context = Context::new()?;
        context.limit_effort(budget.effort_within(None));
        let (z3, translator) = (context.z3, context.translator(Mode::Quantified));
        let goal = t.app(*predicates.last().ok_or_else(unreadable)?, &[]);
        let (goal, raw) = (z3.hold(translator.term(t, goal)?), get!(z3, Z3_mk_fixedpoint())?);
        call!(z3, Z3_fixedpoint_inc_ref(raw));
        let (mut run, mut depth) = (Run { raw, goal, context }, 0);
        let given = tuning.parameters.iter().filter(|(name, _)| name.starts_with("fp.spacer."));
        let given = given.map(|(name, value)| (&name["fp.".len()..], value.as_str()));
        let parameters = Parameters::new(z3)?;
        parameters
            .set_known(get!(z3, Z3_fixedpoint_get_param_descrs(raw))?, given.chain(SETTINGS))?;
        call!(z3, Z3_fixedpoint_set_params(raw, parameters.raw));
        z3.status()?;
        drop(parameters);
        let translator = run.context.translator(Mode::Quantified);
        for &symbol in &predicates {
            call!(z3, Z3_fixedpoint_register_relation(raw, translator.function(t, symbol)?));
        }
        for (number, &rule) in rules.iter().enumerate() {
            let (formula, name) =
                (translator.term(t, rule)?, z3.name(&c_string(format!("r{number}")))?);
            depth = translator.shape(rule).depth.max(depth);
            with_stack_for(depth, || call!(z3, Z3_fixedpoint_add_rule(raw, formula, Some(name))));
            z3.status()?;
        }
        let gate = Arc::<Gate>::default();
        let (own, limits) =
            (gate.clone(), Budget { cancelled: gate.is_abandoned.clone(), ..budget.clone() });
        in_background(move || {
            let answer = with_stack_for(depth, || run.solve(&own, &limits));
            let (used, mut state) = (run.context.meter.read(), own.lock());
            (state.used, state.ended) = (state.used + used, Some((run, answer)));
            own.changed.notify_all();
        })?;
        Ok(Spacer { gate, predicates, charged: 0, depth })
    }

    /// Lets it work for so many further units.
    pub fn resume(
        &mut self,
        t: &mut Terms,
        units: u64,
        budget: &Budget,
    ) -> Result<Option<Found>, Reason> {
        let (mut state, start) = (self.gate.lock(), Instant::now());
        let units = budget.work_left().map_or(units, |left| left.min(units));
        let patience = PATIENCE.saturating_mul(1 + (units >> 20).min(1 << 20) as u32);
        state.allowed = state.used.saturating_add(units);
        self.gate.changed.notify_all();
        while state.ended.is_none() && state.used < state.allowed && start.elapsed() < patience {
            budget.watch()?;
            state = self
                .gate
                .changed
                .wait_timeout(state, TICK)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
        }
        budget.charge(state.used - std::mem::replace(&mut self.charged, state.used));
        let Some((mut run, answer)) = state.ended.take() else { return Ok(None) };
        drop(state);
        let found = match answer {
            Ok(true) => run.rules_used().map(Found::Derivation),
            Ok(false) => with_stack_for(self.depth, || run.invariants(t, &self.predicates))
                .map(Found::Invariants),
            Err(reason) => Err(reason),
        };
        drop(in_background(move || drop(run)));
        found.map(Some)
    }
}

impl Drop for Spacer {
    fn drop(&mut self) {
        let _state = self.gate.lock();
        self.gate.is_abandoned.store(true, Ordering::Relaxed);
        self.gate.changed.notify_all();
    }
}
