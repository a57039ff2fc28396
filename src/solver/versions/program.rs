//! A problem as a program. Its steps are written over one set of constants, so that steps that do the
//! same are the same terms, and what is proved of one holds of all.

use super::lineage::{Lineage, lineages};
use super::steps::{Goal, Stages, stages};
use super::temporaries::{is_clock, temporaries};
use crate::budget::{Budget, Reason};
use crate::lower::is_composite;
use crate::rules::{Deduction, Renaming, is_constant, rename};
use crate::term::{Map, Op, OrderedSet, Set, SortId, TermId, Terms};
use crate::tuning::{FEWEST_STEPS, MANY_PATHS};

/// Formulas over the program's own constants.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Schema {
    pub formulas: Vec<TermId>,
    /// Its inputs and temporaries.
    pub locals: Vec<TermId>,
    /// For each variable, whether the formulas give it a new version.
    pub changes: Vec<bool>,
}

/// A schema, and the constants of the problem that it is about at one place.
pub struct Occurrence {
    /// Its position in `Program::schemas`.
    pub schema: usize,
    pub renaming: Renaming,
}

pub struct Program {
    pub deduction: Deduction,
    /// The temporaries, with their definitions.
    pub aliases: Renaming,
    pub lineages: Vec<Lineage>,
    pub stages: Stages,
    /// For each variable, the constants that stand for it before a step and after it.
    pub now: Vec<TermId>,
    pub next: Vec<TermId>,
    pub schemas: OrderedSet<Schema>,
    /// One for each step, without the start.
    pub steps: Vec<Occurrence>,
    /// One for each of the goals.
    pub goals: Vec<Occurrence>,
    locals: Map<(SortId, usize), TermId>,
}

impl Program {
    pub fn of(t: &mut Terms, assertions: &[TermId]) -> Option<Program> {
        let mut deduction = Deduction::new(t, assertions)?;
        let mut found = Some(lineages(t, deduction.known())).filter(|found| !found.is_empty())?;
        let (temporaries, mut aliases) =
            (temporaries(t, deduction.known(), &found), Renaming::default());
        if !temporaries.is_empty() {
            aliases = deduction.inline(t, &temporaries)?;
            found = lineages(t, deduction.known());
        }
        let stages = stages(t, deduction.known(), &found)
            .filter(|stages| stages.steps.len() > FEWEST_STEPS)?;
        let [now, next] = ["now", "next"]
            .map(|name| found.iter().map(|own| t.fresh_input(name, t.sort(own[0]))).collect());
        let (schemas, steps, goals, locals) = Default::default();
        Some(Program {
            deduction,
            aliases,
            lineages: found,
            stages,
            now,
            next,
            schemas,
            steps,
            goals,
            locals,
        })
    }

    pub fn length(&self) -> usize {
        self.stages.steps.len() - 1
    }

    /// Whether most of its steps choose what to do. Substitution alone makes terms of the others.
    fn branches(&self, t: &Terms) -> bool {
        let chooses = |&formula: &TermId| match (t.op(formula), t.args(formula)) {
            (Op::Eq, sides) => sides.iter().any(|&side| t.op(side) == Op::Ite),
            (Op::Or | Op::Implies | Op::Ite, _) => {
                let is_version = |side: &TermId| self.stages.births.contains_key(side);
                let parts =
                    t.post_order(&[formula], |part| t.sort(part) == SortId::BOOL).into_iter();
                parts
                    .filter(|&part| t.op(part) == Op::Eq)
                    .any(|part| t.args(part).iter().any(is_version))
            }
            _ => false,
        };
        2 * self.stages.steps[1..].iter().filter(|step| step.iter().any(chooses)).count()
            > self.length()
    }

    /// Whether a variable gets its new versions whatever the steps choose to do.
    pub fn is_clock(&self, t: &Terms, variable: usize) -> bool {
        is_clock(t, self.deduction.known(), &self.lineages[variable])
    }

    pub fn is_state_or_global(&self, constant: TermId) -> bool {
        self.stages.births.contains_key(&constant) || self.stages.globals.contains(&constant)
    }

    /// Whether it keeps a collection, and its steps branch and are many or much alike. Then the loop is
    /// likely to be lost in its paths.
    pub fn is_regular(&mut self, t: &mut Terms, budget: &Budget) -> Result<bool, Reason> {
        if !self.now.iter().any(|&variable| is_composite(t, t.sort(variable))) || !self.branches(t)
        {
            return Ok(false);
        }
        self.find_schemas(t, budget)?;
        Ok(self.length() >= MANY_PATHS || self.repeats_steps())
    }

    /// Whether most steps are like an earlier one. The schemas must have been found.
    pub fn repeats_steps(&self) -> bool {
        let kinds: Set<usize> = self.steps.iter().map(|step| step.schema).collect();
        2 * kinds.len() <= self.length()
    }

    pub fn goal_mentions_start(&self, t: &Terms) -> bool {
        let formulas = Vec::from_iter(
            self.goals.iter().flat_map(|goal| &self.schemas[goal.schema].formulas).copied(),
        );
        t.post_order(&formulas, |_| true).iter().any(|term| self.stages.births.contains_key(term))
    }

    /// The version of each variable after so many steps.
    pub fn state(&self, cut: usize) -> Vec<TermId> {
        let current = |own: &Lineage| {
            own[own.partition_point(|version| self.stages.births[version] <= cut).max(1) - 1]
        };
        self.lineages.iter().map(current).collect()
    }

    /// From the constants for the current state to the versions at a cut.
    pub fn at(&self, cut: usize) -> Renaming {
        self.now.iter().copied().zip(self.state(cut)).collect()
    }

    /// Writes the steps and the goals over the program's own constants.
    pub fn find_schemas(&mut self, t: &mut Terms, budget: &Budget) -> Result<(), Reason> {
        for step in self.steps.len() + 1..=self.length() {
            budget.poll()?;
            let occurrence = self.occurrence(t, self.stages.steps[step].clone(), step - 1, step);
            self.steps.push(occurrence);
        }
        for at in self.goals.len()..self.stages.goals.len() {
            let Goal { cut, ref formulas } = self.stages.goals[at];
            let occurrence = self.occurrence(t, formulas.clone(), cut, cut);
            self.goals.push(occurrence);
        }
        Ok(())
    }

    fn occurrence(
        &mut self,
        t: &mut Terms,
        formulas: Vec<TermId>,
        before: usize,
        after: usize,
    ) -> Occurrence {
        let (old, new) = (self.state(before), self.state(after));
        let changes: Vec<bool> = old.iter().zip(&new).map(|(old, new)| old != new).collect();
        let mut general: Renaming = new.iter().copied().zip(self.next.iter().copied()).collect();
        general.extend(old.iter().copied().zip(self.now.iter().copied()));
        let locals_of = |t: &Terms, formulas: &[TermId]| {
            let is_fixed = |term: &TermId| {
                self.stages.globals.contains(term) || self.stages.births.get(term) == Some(&0)
            };
            let constants =
                t.post_order(formulas, |_| true).into_iter().filter(|&term| is_constant(t, term));
            Vec::from_iter(constants.filter(|term| !general.contains_key(term) && !is_fixed(term)))
        };
        let mut local = |t: &mut Terms, sort: SortId, number: usize| {
            *self.locals.entry((sort, number)).or_insert_with(|| t.fresh_input("local", sort))
        };
        // The order of the assertions must not matter, so they are sorted by their shapes.
        let mut blurred = general.clone();
        blurred
            .extend(locals_of(t, &formulas).into_iter().map(|own| (own, local(t, t.sort(own), 0))));
        let mut shaped: Vec<(TermId, TermId)> =
            rename(t, &formulas, &blurred).into_iter().zip(formulas).collect();
        shaped.sort_by_key(|&(shape, _)| shape);
        let formulas: Vec<TermId> = shaped.into_iter().map(|(_, formula)| formula).collect();
        let own = locals_of(t, &formulas);
        let locals: Vec<TermId> =
            own.iter().zip(0..).map(|(&own, number)| local(t, t.sort(own), number)).collect();
        general.extend(own.into_iter().zip(locals.iter().copied()));
        let schema = Schema { formulas: rename(t, &formulas, &general), locals, changes };
        Occurrence {
            schema: self.schemas.insert_full(schema).0,
            renaming: general.into_iter().map(|(actual, own)| (own, actual)).collect(),
        }
    }
}
