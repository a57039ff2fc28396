//! One engine on the linked Z3.

use z3_sys::Z3_ast;

use super::api::{Z3, text};
use super::pool::Solver;
use super::settings::Profile;
use super::translate::{Theories, Translator};
use super::values::{Reader, Solution};
use super::{Context, Shared, lock, watchdog};
use crate::budget::{Budget, Reason};
use crate::engine::numbering::opaque_literal;
use crate::engine::scopes::{Change, Scopes};
use crate::engine::{Engine, Mode, Verdict, failure};
use crate::model::{Model, Value};
use crate::term::{OrderedSet, Set, TermId, Terms};

/// Some of Z3's passes recurse on terms; this much stack is enough for one level of any of them.
const STACK_PER_LEVEL: usize = 2 << 10;
const STACK_AT_LEAST: usize = 1 << 20;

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
    live: Option<Live>,
    assumptions: Vec<TermId>,
    satisfiable: Option<bool>,
    solution: Option<Solution>,
}

/// A solver, and which opaque literals it knows to be distinct.
struct Live {
    solver: Solver,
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
            live: None,
            assumptions: Vec::new(),
            satisfiable: None,
            solution: None,
        };
        Session { context, state }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let mut context = lock(&self.context);
        self.state.solution = None;
        if let Some(live) = self.state.live.take() {
            context.pool.give_back(live.solver);
        }
    }
}

impl Live {
    fn apply(
        &mut self,
        terms: &Terms,
        translator: &mut Translator,
        change: Change,
    ) -> Result<(), Reason> {
        match change {
            Change::Push => {
                self.searched_before_scope.push(self.searched.len());
                self.solver.push()
            }
            Change::Pop(count) => {
                let kept = self.searched_before_scope.len() - count;
                self.searched.truncate(self.searched_before_scope[kept]);
                self.searched_before_scope.truncate(kept);
                self.solver.pop(count as u32)
            }
            Change::Assert(formula) => {
                self.separate_literals(terms, translator, formula)?;
                self.solver.assert(translator.term(terms, formula)?)
            }
        }
    }

    fn separate_literals(
        &mut self,
        terms: &Terms,
        translator: &mut Translator,
        formula: TermId,
    ) -> Result<(), Reason> {
        let mut stack = vec![formula];
        while let Some(term) = stack.pop() {
            if translator.theories(term).has(Theories::OPAQUE_LITERALS)
                && self.searched.insert(term)
            {
                stack.extend(terms.args(term));
                if opaque_literal(terms, term).is_some() {
                    self.solver.assert(translator.distinctness(terms, term)?.raw)?;
                }
            }
        }
        Ok(())
    }
}

impl State {
    fn admit(
        &mut self,
        context: &mut Context,
        terms: &Terms,
        term: TermId,
    ) -> Result<Z3_ast, Reason> {
        let translator = context.translator(self.mode);
        let ast = translator.term(terms, term)?;
        self.theories.add(translator.theories(term));
        self.depth = self.depth.max(translator.depth(term));
        Ok(ast)
    }

    fn solve(
        &mut self,
        context: &mut Context,
        terms: &Terms,
        assumptions: &[Z3_ast],
    ) -> Result<Verdict, Reason> {
        let profile = Profile::choose(self.mode, self.theories);
        if let Some(outgrown) = self.live.take_if(|live| live.solver.profile != profile) {
            context.pool.give_back(outgrown.solver);
        }
        let live = match &mut self.live {
            Some(live) => live,
            none => {
                self.scopes.rewind();
                let solver = context.pool.take(profile, self.seed)?;
                none.insert(Live {
                    solver,
                    searched: OrderedSet::default(),
                    searched_before_scope: Vec::new(),
                })
            }
        };
        while let Some(change) = self.scopes.next_change() {
            live.apply(terms, context.translator(self.mode), change)?;
        }
        Ok(match live.solver.check(assumptions)? {
            Some(true) => Verdict::Sat,
            Some(false) => Verdict::Unsat,
            None => {
                let why = call!(context.z3, Z3_solver_get_reason_unknown(live.solver.raw));
                Verdict::Unknown(text(why))
            }
        })
    }

    /// Z3 drops work silently when it is interrupted, so its solver is not trusted again.
    fn abandon_solver(&mut self, context: &mut Context, reason: &Reason) {
        if let Some(live) = self.live.take() {
            context.pool.retire(live.solver);
        }
        if *reason == Reason::Memory {
            context.pool.clear();
            context.bloated = true;
        }
        clear_interrupt(context.z3);
    }

    fn solver_after(&self, satisfiable: bool) -> Result<&Live, Reason> {
        let live = self.live.as_ref().filter(|_| self.satisfiable == Some(satisfiable));
        live.ok_or_else(|| failure("the last check had another verdict"))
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
                let live = self.solver_after(true)?;
                Solution::new(terms, translator, &live.solver, live.searched.iter().copied())?
            }
        };
        Ok(Reader { z3: translator.z3, translator, solution: self.solution.insert(solution) })
    }
}

/// A request to stop stays in force until the next check begins.
fn clear_interrupt(z3: Z3) {
    drop(Solver::new(z3, Profile::Linear, 0).and_then(|scratch| scratch.check(&[])));
}

fn with_stack_for<R>(depth: u32, work: impl FnOnce() -> R) -> R {
    let needed = STACK_AT_LEAST + depth as usize * STACK_PER_LEVEL;
    stacker::maybe_grow(needed, needed + 7 * STACK_AT_LEAST, work)
}

impl Engine for Session {
    fn assert(&mut self, terms: &Terms, formula: TermId) -> Result<(), Reason> {
        self.state.admit(&mut lock(&self.context), terms, formula)?;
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
        let (state, context) = (&mut self.state, &mut *lock(&self.context));
        (state.satisfiable, state.solution) = (None, None);
        budget.poll()?;
        state.assumptions = assumptions.to_vec();
        let assumed = assumptions.iter().map(|&literal| state.admit(context, terms, literal));
        let assumed = assumed.collect::<Result<Vec<_>, _>>()?;
        context.limit_effort(effort);
        let watched = watchdog::watch(context.z3, budget, || {
            with_stack_for(state.depth, || state.solve(context, terms, &assumed))
        });
        let verdict = watched.and_then(|verdict| verdict);
        match &verdict {
            Ok(Verdict::Unknown(_)) => {}
            Ok(verdict) => state.satisfiable = Some(*verdict == Verdict::Sat),
            Err(reason) => state.abandon_solver(context, reason),
        }
        verdict
    }

    fn core(&mut self, terms: &Terms) -> Result<Vec<TermId>, Reason> {
        let mut context = lock(&self.context);
        let core = self.state.solver_after(false)?.solver.core()?;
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
        let context = &mut *lock(&self.context);
        with_stack_for(self.state.depth, || self.state.reader(context, terms)?.values(terms, of))
    }

    fn model(&mut self, terms: &mut Terms) -> Result<Option<Model>, Reason> {
        let context = &mut *lock(&self.context);
        let roots = [self.state.scopes.assertions(), &self.state.assumptions].concat();
        with_stack_for(self.state.depth, || {
            Ok(self.state.reader(context, terms)?.whole_model(terms, &roots).ok())
        })
    }
}
