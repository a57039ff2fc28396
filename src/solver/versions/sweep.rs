//! Carries facts from one cut to the next. At each, the facts that do not follow from those of the cut
//! before and the step between are dropped. A step like an earlier one, met with the same facts, costs
//! no query.

use std::sync::Arc;

use super::program::{Occurrence, Program};
use crate::model::Model;
use crate::rules::{Deduction, Draft, Renaming, Sequent, conjunction, negation, rename};
use crate::solver::guess::Facts;
use crate::solver::oracle::judge;
use crate::solver::query::{Outcome, Workshop};
use crate::term::{Map, TermId};
use crate::tuning::CUT_EFFORT;

pub enum Swept {
    /// The assertions have no model.
    Refuted(Deduction),
    /// After so many steps, the facts no longer exclude the goal.
    OpenAt(usize),
    GaveUp,
}

/// Why a sequent was not proved.
enum Doubt {
    Model(Arc<Model>),
    Undecided,
}

struct Sweep<'a, 'w> {
    shop: &'a mut Workshop<'w>,
    program: &'a Program,
    deduction: Deduction,
    /// What holds at every cut, being about nothing that changes.
    context: Vec<TermId>,
    facts: Facts,
    /// The formulas of `facts`.
    standing: Vec<TermId>,
    /// For the facts as they stand, by schema: that a step keeps them, or that they exclude a goal.
    proved: Map<usize, Sequent>,
    /// Counts the cases that were refuted, so that a query begins where the last one failed.
    next_case: usize,
}

/// `uses_start` says whether the facts speak of the first versions.
pub fn sweep(shop: &mut Workshop, program: &Program, facts: Facts, uses_start: bool) -> Swept {
    let mut context = program.stages.background.clone();
    context.extend(program.stages.steps[0].iter().filter(|_| uses_start));
    let mut sweep = Sweep {
        shop,
        program,
        deduction: program.deduction.clone(),
        context,
        facts,
        standing: Vec::new(),
        proved: Map::default(),
        next_case: 0,
    };
    sweep.run().unwrap_or(Swept::GaveUp)
}

impl Sweep<'_, '_> {
    fn run(&mut self) -> Option<Swept> {
        let program = self.program;
        let start = [&program.stages.background[..], &program.stages.steps[0]].concat();
        let (sequent, _) = self.weaken(start, &program.at(0))?;
        self.apply(&sequent, &Renaming::default())?;
        let mut goals = program.goals.iter().zip(&program.stages.goals).peekable();
        for cut in 0..=program.length() {
            self.shop.budget.poll().ok()?;
            if cut > 0 {
                self.step(&program.steps[cut - 1])?;
            }
            // Facts only get fewer, so a goal that they leave open now stays open.
            if !self.excludes(program.goals.last()?.schema)? {
                return Some(Swept::OpenAt(cut));
            }
            while let Some((goal, _)) = goals.next_if(|(_, goal)| goal.cut == cut) {
                if !self.excludes(goal.schema)? {
                    return Some(Swept::OpenAt(cut));
                }
                self.deduction
                    .apply(self.shop.t, &self.proved[&goal.schema], &goal.renaming)
                    .then_some(())?;
            }
        }
        let is_refuted = self.deduction.contradicts(self.shop.t, &program.stages.target);
        is_refuted.then(|| Swept::Refuted(self.deduction.clone()))
    }

    fn apply(&mut self, sequent: &Sequent, renaming: &Renaming) -> Option<()> {
        self.deduction.apply(self.shop.t, sequent, renaming).then_some(())
    }

    fn step(&mut self, step: &Occurrence) -> Option<()> {
        if let Some(sequent) = self.proved.get(&step.schema) {
            return self.deduction.apply(self.shop.t, sequent, &step.renaming).then_some(());
        }
        let (program, schema) = (self.program, &self.program.schemas[step.schema]);
        let changed = (0..program.now.len()).filter(|&variable| schema.changes[variable]);
        let onward: Renaming =
            changed.map(|variable| (program.now[variable], program.next[variable])).collect();
        let (sequent, is_weaker) =
            self.weaken([&self.context[..], &self.standing, &schema.formulas].concat(), &onward)?;
        self.apply(&sequent, &step.renaming)?;
        match is_weaker {
            true => self.proved.clear(),
            false => _ = self.proved.insert(step.schema, sequent),
        }
        Some(())
    }

    /// Drops facts until the premises imply the rest, of the state that `renaming` leads to. Also
    /// returns whether it dropped any.
    fn weaken(&mut self, premises: Vec<TermId>, renaming: &Renaming) -> Option<(Sequent, bool)> {
        let mut is_weaker = false;
        loop {
            self.standing = self.facts.formulas(self.shop.t);
            let conclusions = rename(self.shop.t, &self.standing, renaming);
            match self.prove(premises.clone(), conclusions) {
                Ok(sequent) => return Some((sequent, is_weaker)),
                Err(Doubt::Model(model)) if self.facts.refute(self.shop, &model, renaming) => {
                    is_weaker = true
                }
                Err(_) => return None,
            }
        }
    }

    /// Whether the facts contradict the goal with this schema.
    fn excludes(&mut self, schema: usize) -> Option<bool> {
        if !self.proved.contains_key(&schema) {
            let goal = conjunction(self.shop.t, &self.program.schemas[schema].formulas);
            let denial = negation(self.shop.t, goal);
            match self.prove([&self.context[..], &self.standing].concat(), vec![denial]) {
                Ok(sequent) => _ = self.proved.insert(schema, sequent),
                Err(Doubt::Model(_)) => return Some(false),
                Err(Doubt::Undecided) => return None,
            }
        }
        Some(true)
    }

    fn prove(&mut self, premises: Vec<TermId>, conclusions: Vec<TermId>) -> Result<Sequent, Doubt> {
        self.shop.count("cut-queries", 1);
        let whole = Draft::new(self.shop.t, premises.clone(), conclusions);
        let by_cases = whole.clone().split(self.shop.t, self.next_case);
        let is_split = by_cases.is_split();
        match self.refute_cases(by_cases) {
            // A case leaves out the updates under other guards, which may hold as well.
            Err(Doubt::Model(model))
                if is_split && judge(self.shop, &model, &premises) != Ok(None) =>
            {
                self.refute_cases(whole)
            }
            result => result,
        }
    }

    fn refute_cases(&mut self, draft: Draft) -> Result<Sequent, Doubt> {
        let budget = self.shop.budget.allowing(CUT_EFFORT);
        Sequent::prove(draft, |formulas| {
            match self.shop.within(&budget).solve_apart(formulas) {
                Outcome::Unsat(_) => self.next_case += 1,
                Outcome::Sat(model) => return Err(Doubt::Model(model)),
                Outcome::Unknown(_) => return Err(Doubt::Undecided),
            }
            Ok(())
        })
    }
}
