//! One engine on the linked Z3.

use z3_sys::Z3_ast;

use super::api::Ast;
use super::job::{Ending, Job, Step, with_stack_for};
use super::pool::Solver;
use super::settings::Profile;
use super::translate::{Theories, Translator};
use super::values::{Reader, Solution};
use super::{Context, Shared};
use crate::budget::{Budget, Reason};
use crate::engine::numbering::opaque_literal;
use crate::engine::scopes::{Change, Scopes};
use crate::engine::{Engine, Mode, Verdict, failure};
use crate::model::{Model, Value};
use crate::term::{OrderedSet, Set, TermId, Terms};

pub struct Session {
    context: Shared,
    state: State,
}

struct State {
    mode: Mode,
    seed: u32,
    scopes: Scopes,
    /// Of everything ever asserted.
    theories: Theories,
    depth: u32,
    solver: Option<Solver>,
    literals: Literals,
    assumptions: Vec<TermId>,
    verdict: Option<Verdict>,
    solution: Option<Solution>,
}

/// Which opaque literals the solver knows to be distinct.
#[derive(Default)]
struct Literals {
    /// The asserted subterms that hold such a literal.
    searched: OrderedSet<TermId>,
    searched_before_scope: Vec<usize>,
}

impl Session {
    pub(super) fn new(context: Shared, mode: Mode, seed: u32) -> Session {
        let state = State {
            mode,
            seed,
            scopes: Scopes::default(),
            theories: Theories::default(),
            depth: 0,
            solver: None,
            literals: Literals::default(),
            assumptions: Vec::new(),
            verdict: None,
            solution: None,
        };
        Session { context, state }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let mut context = self.context.lock_without_calls();
        context.discarded.extend(self.state.solution.take());
        if let Some(solver) = self.state.solver.take() {
            context.pool.give_back(solver);
        }
    }
}

impl Literals {
    fn push(&mut self) {
        self.searched_before_scope.push(self.searched.len());
    }

    fn pop(&mut self, count: usize) {
        let kept = self.searched_before_scope.len() - count;
        self.searched.truncate(self.searched_before_scope[kept]);
        self.searched_before_scope.truncate(kept);
    }

    /// Adds the steps that tell the formula's new literals from all others.
    fn separate(
        &mut self,
        terms: &Terms,
        translator: &mut Translator,
        formula: TermId,
        steps: &mut Vec<Step>,
    ) -> Result<(), Reason> {
        let mut stack = vec![formula];
        while let Some(term) = stack.pop() {
            let has_literal = translator.shape(term).theories.has(Theories::OPAQUE_LITERALS);
            if has_literal && self.searched.insert(term) {
                stack.extend(terms.args(term));
                if opaque_literal(terms, term).is_some() {
                    steps.push(Step::Assert(translator.distinctness(terms, term)?));
                }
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

    /// The job takes the solver with it.
    fn prepare(
        &mut self,
        context: &mut Context,
        terms: &Terms,
        assumptions: &[TermId],
    ) -> Result<Job, Reason> {
        self.assumptions = assumptions.to_vec();
        let assumed = assumptions.iter().map(|&literal| self.admit(context, terms, literal));
        let assumptions = assumed.collect::<Result<Vec<_>, _>>()?;
        let profile = Profile::choose(self.mode, self.theories);
        if let Some(outgrown) = self.solver.take_if(|solver| solver.profile != profile) {
            context.pool.give_back(outgrown);
        }
        let solver = match self.solver.take() {
            Some(solver) => solver,
            None => {
                self.scopes.rewind();
                self.literals = Literals::default();
                context.pool.take(profile, self.seed)?
            }
        };
        let (z3, translator) = (context.z3, context.translator(self.mode));
        let (mut steps, mut size) = (Vec::new(), 0_u32);
        while let Some(change) = self.scopes.next_change() {
            match change {
                Change::Push => {
                    self.literals.push();
                    steps.push(Step::Push);
                }
                Change::Pop(count) => {
                    self.literals.pop(count);
                    steps.push(Step::Pop(count as u32));
                }
                Change::Assert(formula) => {
                    self.literals.separate(terms, translator, formula, &mut steps)?;
                    steps.push(Step::Assert(z3.hold(translator.term(terms, formula)?)));
                    size = size.saturating_add(translator.shape(formula).size);
                }
            }
        }
        Ok(Job { z3, solver, steps, assumptions, size, depth: self.depth })
    }

    fn conclude(&mut self, context: &mut Context, ending: Ending) -> Result<Verdict, Reason> {
        let reason = match ending {
            Ending::Finished(job, Ok(verdict)) => {
                self.solver = Some(job.solver);
                self.verdict = Some(verdict.clone());
                return Ok(verdict);
            }
            // Z3 drops work silently when it is interrupted, so its solver is not trusted again.
            Ending::Finished(job, Err(reason)) => {
                context.pool.retire(job.solver);
                if reason == Reason::Memory {
                    context.pool.clear();
                }
                context.clear_interrupt();
                reason
            }
            Ending::Straggling(thread, reason) => {
                context.straggler = Some(thread);
                reason
            }
            Ending::Lost(reason) => reason,
        };
        context.bloated |= reason == Reason::Memory;
        Err(reason)
    }

    fn solver_after(&self, verdict: Verdict) -> Result<&Solver, Reason> {
        let solver = self.solver.as_ref().filter(|_| self.verdict == Some(verdict));
        solver.ok_or_else(|| failure("the last check had another verdict"))
    }

    fn reader<'a>(
        &'a mut self,
        context: &'a mut Context,
        terms: &Terms,
    ) -> Result<Reader<'a>, Reason> {
        context.limit_effort(None);
        let translator = context.translator(self.mode);
        let solution = match self.solution.take() {
            Some(solution) => solution,
            None => {
                let asserted = self.literals.searched.iter().copied();
                Solution::new(terms, translator, self.solver_after(Verdict::Sat)?, asserted)?
            }
        };
        Ok(Reader { z3: translator.z3, translator, solution: self.solution.insert(solution) })
    }
}

impl Engine for Session {
    fn assert(&mut self, terms: &Terms, formula: TermId) -> Result<(), Reason> {
        self.state.admit(&mut self.context.lock(), terms, formula)?;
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
        let (state, context) = (&mut self.state, &mut *self.context.lock());
        (state.verdict, state.solution) = (None, None);
        budget.poll()?;
        let job = state.prepare(context, terms, assumptions)?;
        context.limit_effort(effort);
        state.conclude(context, job.run(budget))
    }

    fn core(&mut self, terms: &Terms) -> Result<Vec<TermId>, Reason> {
        let mut context = self.context.lock();
        let core = self.state.solver_after(Verdict::Unsat)?.core()?;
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
        let context = &mut *self.context.lock();
        with_stack_for(self.state.depth, || self.state.reader(context, terms)?.values(terms, of))
    }

    fn model(&mut self, terms: &mut Terms) -> Result<Option<Model>, Reason> {
        let context = &mut *self.context.lock();
        let roots = [self.state.scopes.assertions(), &self.state.assumptions].concat();
        with_stack_for(self.state.depth, || {
            Ok(self.state.reader(context, terms)?.whole_model(terms, &roots).ok())
        })
    }
}
