//! One engine on the linked Z3.

use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use z3_sys::Z3_ast;

use super::api::Ast;
use super::context::{Context, Shared};
use super::job::{Ending, Job, Step, with_stack_for};
use super::parameters::globals;
use super::pool::Solver;
use super::settings::Profile;
use super::shape::Theories;
use super::translate::Translator;
use super::values::{Reader, Solution};
use crate::budget::{Budget, Reason};
use crate::engine::scopes::{Change, Scopes};
use crate::engine::{Engine, Mode, Tuning, Verdict, failure};
use crate::model::{Model, Value};
use crate::term::{Op, OrderedSet, Set, SortId, TermId, Terms};

/// Z3 takes in fewer nodes than this within a few milliseconds, and a thread would only add to that.
const LARGE: u32 = 4000;

pub struct Session {
    context: Shared,
    state: State,
}

struct State {
    /// Finds this engine's solver and model in the context.
    number: u64,
    mode: Mode,
    seed: u32,
    tuning: Option<Tuning>,
    scopes: Scopes,
    /// Of everything ever asserted.
    theories: Theories,
    depth: u32,
    axioms: Axioms,
    assumptions: Vec<TermId>,
    verdict: Option<Verdict>,
}

/// Which axioms the solver has, such as those that keep opaque literals apart.
#[derive(Default)]
struct Axioms {
    /// The asserted subterms that hold a term with an axiom.
    searched: OrderedSet<TermId>,
    searched_before_scope: Vec<usize>,
}

impl Session {
    pub(super) fn new(context: Shared, mode: Mode, seed: u32, tuning: Option<Tuning>) -> Session {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        let state = State {
            number: OPENED.fetch_add(1, Relaxed),
            mode,
            seed,
            tuning,
            scopes: Scopes::default(),
            theories: Theories::default(),
            depth: 0,
            axioms: Axioms::default(),
            assumptions: Vec::new(),
            verdict: None,
        };
        Session { context, state }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.context.release(self.state.number);
    }
}

impl Axioms {
    fn push(&mut self) {
        self.searched_before_scope.push(self.searched.len());
    }

    fn pop(&mut self, count: usize) {
        let kept = self.searched_before_scope.len() - count;
        self.searched.truncate(self.searched_before_scope[kept]);
        self.searched_before_scope.truncate(kept);
    }

    /// Adds the steps that state the axioms of the formula's new terms.
    fn state(
        &mut self,
        terms: &Terms,
        translator: &mut Translator,
        formula: TermId,
        steps: &mut Vec<Step>,
    ) -> Result<(), Reason> {
        let mut stack = vec![formula];
        while let Some(term) = stack.pop() {
            if translator.shape(term).theories.has(Theories::AXIOMS) && self.searched.insert(term) {
                stack.extend(terms.args(term));
                steps.extend(translator.axiom(terms, term)?.map(Step::Assert));
            }
        }
        Ok(())
    }
}

impl State {
    fn admit(&mut self, context: &mut Context, terms: &Terms, term: TermId) -> Result<Ast, Reason> {
        let translator = context.translator(self.mode);
        let ast = translator.term(terms, term)?;
        let shape = translator.shape(term);
        self.theories.add(shape.theories);
        self.depth = self.depth.max(shape.depth);
        Ok(context.z3.hold(ast))
    }

    /// This engine's solver, or a new one if that is lost, outgrown or worn.
    fn take_solver(&mut self, context: &mut Context) -> Result<Solver, Reason> {
        let profile = Profile::choose(self.mode, self.theories);
        match context.solvers.remove(&self.number) {
            Some(worn) if self.scopes.is_solver_worn() => context.pool.retire(worn),
            Some(outgrown) if outgrown.profile != profile => context.pool.give_back(outgrown),
            Some(solver) => return Ok(solver),
            None => {}
        }
        self.scopes.rewind();
        self.axioms = Axioms::default();
        let Some(tuning) = &self.tuning else { return context.pool.take(profile, self.seed) };
        context.pool.clear_retired();
        Solver::tuned(context.z3, tuning, self.seed)
    }

    /// The terms whose values a model must give as fractions, where Z3 may not.
    fn reals(&mut self, context: &mut Context, terms: &Terms) -> Result<Vec<Ast>, Reason> {
        if self.mode == Mode::Matching || !self.theories.has(Theories::REAL_PRODUCTS) {
            return Ok(Vec::new());
        }
        let mut reals = terms.post_order(self.scopes.assertions(), |_| true);
        reals.retain(|&term| {
            let is_read = matches!(terms.op(term), Op::App(_) | Op::Field(..) | Op::Select);
            is_read && terms.sort(term) == SortId::REAL && terms.is_closed(term)
        });
        reals.into_iter().map(|term| self.admit(context, terms, term)).collect()
    }

    /// The job takes the solver with it.
    fn prepare(
        &mut self,
        context: &mut Context,
        terms: &Terms,
        assumptions: &[TermId],
    ) -> Result<Job, Reason> {
        let start = Instant::now();
        self.assumptions = assumptions.to_vec();
        let assumed = assumptions.iter().map(|&literal| self.admit(context, terms, literal));
        let assumptions = assumed.collect::<Result<Vec<_>, _>>()?;
        let (reals, solver) = (self.reals(context, terms)?, self.take_solver(context)?);
        let (z3, translator) = (context.z3, context.translator(self.mode));
        let (mut steps, mut size) = (Vec::new(), 0_u32);
        while let Some(change) = self.scopes.next_change() {
            match change {
                Change::Push => {
                    self.axioms.push();
                    steps.push(Step::Push);
                }
                Change::Pop(count) => {
                    self.axioms.pop(count);
                    steps.push(Step::Pop(count as u32));
                }
                Change::Assert(formula) => {
                    self.axioms.state(terms, translator, formula, &mut steps)?;
                    steps.push(Step::Assert(z3.hold(translator.term(terms, formula)?)));
                    size = size.saturating_add(translator.shape(formula).size);
                }
            }
        }
        Ok(Job {
            z3,
            solver,
            steps,
            assumptions,
            reals,
            globals: self.tuning.as_ref().map(globals).unwrap_or_default(),
            may_ignore_interrupts: size >= LARGE
                || self.mode != Mode::Ground
                || self.theories.has(Theories::HEAVY),
            is_patient: self.mode == Mode::Matching,
            start,
            is_up_to_date: false,
            depth: self.depth,
        })
    }

    fn conclude(&mut self, context: &mut Context, ending: Ending) -> Result<Verdict, Reason> {
        match ending {
            Ending::Finished(job, Ok(verdict)) => {
                context.solvers.insert(self.number, job.solver);
                self.verdict = Some(verdict.clone());
                Ok(verdict)
            }
            Ending::Finished(job, Err(reason)) => {
                let is_stopped = matches!(reason, Reason::Timeout | Reason::Cancelled);
                if is_stopped && job.is_up_to_date {
                    context.solvers.insert(self.number, job.solver);
                    self.verdict = Some(Verdict::Unknown(reason.to_string()));
                } else {
                    // Z3 drops work silently when it is interrupted, so this is not trusted again.
                    context.pool.retire(job.solver);
                    if reason == Reason::Memory || is_stopped && job.may_ignore_interrupts {
                        context.spoiled_by = Some(reason.clone());
                        return Err(reason);
                    }
                }
                context.clear_interrupt();
                Err(reason)
            }
            Ending::Straggling(thread, reason) => {
                (context.straggler, context.spoiled_by) = (Some(thread), Some(reason.clone()));
                Err(reason)
            }
            Ending::Lost(reason) => Err(reason),
        }
    }

    fn reader<'a>(&self, context: &'a mut Context, terms: &Terms) -> Result<Reader<'a>, Reason> {
        context.limit_effort(None);
        let has_model = match self.verdict {
            Some(Verdict::Unknown(_)) => self.mode == Mode::Matching,
            ref verdict => *verdict == Some(Verdict::Sat),
        };
        let translator = &mut context.translators[self.mode as usize];
        let solver = context.solvers.get(&self.number).filter(|_| has_model);
        let solver = solver.ok_or_else(another_verdict)?;
        let solution = match context.solutions.entry(self.number) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let asserted = self.axioms.searched.iter().copied();
                let asserted = asserted.filter(|term| term.index() < terms.count());
                entry.insert(Solution::new(terms, translator, solver, asserted)?)
            }
        };
        Ok(Reader { z3: translator.z3, translator, solution })
    }
}

fn another_verdict() -> Reason {
    failure("the last check had another verdict")
}

impl Engine for Session {
    fn assert(&mut self, terms: &Terms, formula: TermId) -> Result<(), Reason> {
        self.state.admit(&mut *self.context.lock()?, terms, formula)?;
        self.state.scopes.assert(formula);
        Ok(())
    }

    fn push(&mut self) -> Result<(), Reason> {
        self.state.scopes.push();
        Ok(())
    }

    fn pop(&mut self) -> Result<(), Reason> {
        self.state.scopes.pop()
    }

    fn check(
        &mut self,
        terms: &Terms,
        assumptions: &[TermId],
        effort: Option<u32>,
        budget: &Budget,
    ) -> Result<Verdict, Reason> {
        let mut guard = self.context.lock()?;
        let (state, context) = (&mut self.state, &mut *guard);
        state.verdict = None;
        context.solutions.remove(&state.number);
        // A patient job's time begins once its solver is up to date.
        match budget.poll() {
            Err(Reason::Timeout) if state.mode == Mode::Matching => {}
            polled => polled?,
        }
        let job = state.prepare(context, terms, assumptions)?;
        context.limit_effort(budget.effort_within(effort));
        let verdict = state.conclude(context, job.run(budget));
        if context.spoiled_by.is_none() {
            budget.charge(context.meter.read());
        }
        drop(guard);
        if verdict == Err(Reason::Memory) {
            // The spoiled context must be gone before the next check is measured.
            drop(self.context.lock());
        }
        match verdict {
            Ok(Verdict::Unknown(_)) if budget.work_left() == Some(0) => Err(Reason::Resources),
            verdict => verdict,
        }
    }

    fn core(&mut self, terms: &Terms) -> Result<Vec<TermId>, Reason> {
        let mut context = self.context.lock()?;
        let solver = context.solvers.get(&self.state.number);
        let solver = solver.filter(|_| self.state.verdict == Some(Verdict::Unsat));
        let core = solver.ok_or_else(another_verdict)?.core()?;
        let mut unmatched: Set<Z3_ast> = core.iter().map(|literal| literal.raw).collect();
        let mut used = Vec::new();
        for &literal in &self.state.assumptions {
            if unmatched.remove(&context.translator(self.state.mode).term(terms, literal)?) {
                used.push(literal);
            }
        }
        Ok(if unmatched.is_empty() { used } else { self.state.assumptions.clone() })
    }

    fn values(&mut self, terms: &Terms, of: &[TermId]) -> Result<Vec<Value>, Reason> {
        let context = &mut *self.context.lock()?;
        with_stack_for(self.state.depth, || self.state.reader(context, terms)?.values(terms, of))
    }

    fn model(&mut self, terms: &mut Terms) -> Result<Option<Model>, Reason> {
        let context = &mut *self.context.lock()?;
        let roots = [self.state.scopes.assertions(), &self.state.assumptions].concat();
        with_stack_for(self.state.depth, || {
            Ok(self.state.reader(context, terms)?.whole_model(terms, &roots).ok())
        })
    }

    fn truth(&mut self, terms: &Terms, formula: TermId) -> Option<bool> {
        let context = &mut *self.context.lock().ok()?;
        let reader = self.state.reader(context, terms).ok()?;
        let formula = reader.translator.term(terms, formula).ok()?;
        with_stack_for(self.state.depth, || reader.solution.reduce(formula, false).ok()?.boolean())
    }
}
