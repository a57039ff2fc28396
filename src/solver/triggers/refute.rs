//! The second attempt, where the engine's matching has failed because it does not know what the
//! collections mean. Our theories get the ground assertions and the instances that triggers select.
//! If that is not enough they get more instances, and the simple quantifiers whole, which they
//! instantiate at their own points. All of this follows from the script, so only `unsat` counts.

use super::instances::{Instances, applies_to_any, instances_of, parts, triggers};
use super::prelude::Prelude;
use super::traits::{is_application, nests};
use super::transcribe::{Sorts, Store, Transcriber};
use crate::budget::{Budget, Reason};
use crate::engine::{Engines, is_plain_operator};
use crate::smtlib::Names;
use crate::solver::query::{Counters, Decide, Outcome, Query, Workshop};
use crate::term::{Op, SortId, SortKind, TermId, Terms};
use crate::tuning::MOST_VARIABLES_WHOLE;

struct Stage {
    /// Further generations of matching, and instances in all.
    generations: usize,
    instances: usize,
    /// How many quantifiers the theories get whole, and whether those may nest their reads.
    whole: usize,
    may_nest: bool,
    /// A model can be hard to find and is of no use, so a stage may get less than all there is.
    work: u64,
}

const STAGES: [Stage; 3] = [
    Stage { generations: 2, instances: 500, whole: 0, may_nest: false, work: 500_000 },
    Stage { generations: 3, instances: 1000, whole: 12, may_nest: false, work: u64::MAX },
    Stage { generations: 0, instances: 1000, whole: 12, may_nest: true, work: 50_000 },
];

/// A store and engines of its own, so that an attempt leaves nothing in the script's.
pub struct Refuter {
    terms: Terms,
    names: Names,
    engines: Engines,
    sorts: Sorts,
    pub prelude: Option<Prelude>,
}

impl Default for Refuter {
    fn default() -> Refuter {
        Refuter::new(Terms::default(), Names::default(), None)
    }
}

impl Refuter {
    /// The names are the prelude's definitions.
    pub fn new(terms: Terms, names: Names, prelude: Option<Prelude>) -> Refuter {
        Refuter { terms, names, engines: Engines::default(), sorts: Sorts::default(), prelude }
    }

    /// Whether the formulas could be shown to have no model.
    pub fn refute(
        &mut self,
        script: &mut Store,
        formulas: &[TermId],
        allows_any_instance: bool,
        means: (&Budget, Decide),
    ) -> Result<bool, Reason> {
        let mark = script.terms.mark();
        let refuted = self.refute_in_stages(script, formulas, allows_any_instance, means);
        script.terms.truncate(mark);
        refuted
    }

    fn refute_in_stages(
        &mut self,
        script: &mut Store,
        formulas: &[TermId],
        allows_any_instance: bool,
        (budget, decide): (&Budget, Decide),
    ) -> Result<bool, Reason> {
        let mut formulas = formulas.to_vec();
        if let Some(prelude) = &self.prelude {
            formulas.retain(|&formula| !prelude.replaces(script.terms, formula));
        }
        let (mut instances, mut tried) = (Instances::new(formulas), None);
        for stage in STAGES {
            let Stage { generations, instances: most, .. } = stage;
            budget.guard(|| instances.extend(script.terms, generations, most, budget))??;
            let (mark, level) = (self.terms.mark(), self.names.level());
            let mut problem = self.transcribe(script, &instances, &stage, allows_any_instance);
            if let Some(Prelude { facts, .. }) =
                self.prelude.as_ref().filter(|prelude| !prelude.facts.is_empty())
            {
                // A spent budget ends the attempt below, once the terms are dropped.
                problem.extend(
                    instances_of(&mut self.terms, facts, &problem, budget).unwrap_or_default(),
                );
            }
            let query = Query::of(&problem);
            let is_new = tried.replace(problem.len()) != Some(problem.len());
            let outcome = is_new.then(|| {
                let (budget, counters) = (&budget.allowing(stage.work), &mut Counters::default());
                let (t, engines) = (&mut self.terms, &mut self.engines);
                decide(&mut Workshop { t, engines, counters, budget, decide }, &query)
            });
            self.terms.truncate(mark);
            self.names.restore(level);
            self.names.forget();
            self.engines.truncate(&self.terms);
            if let Some(Outcome::Unsat(_)) = outcome {
                return Ok(true);
            }
            budget.poll()?;
        }
        Ok(false)
    }

    fn transcribe(
        &mut self,
        script: &mut Store,
        instances: &Instances,
        stage: &Stage,
        allows_any_instance: bool,
    ) -> Vec<TermId> {
        let from = Store { terms: script.terms, names: script.names };
        let to = Store { terms: &mut self.terms, names: &mut self.names };
        let prelude = self.prelude.as_ref();
        let mut copier = Transcriber::new(from, to, prelude, &mut self.sorts);
        let mut problem: Vec<TermId> =
            instances.formulas.iter().filter_map(|&formula| copier.term(formula)).collect();
        let latest_first = instances.universals.iter().rev();
        let chosen = latest_first.filter(|&(&each, _)| {
            is_simple(&mut copier, prelude, each, stage.may_nest)
                && (allows_any_instance || matches_everywhere(&mut copier, instances, each))
        });
        let chosen = Vec::from_iter(chosen.take(stage.whole));
        problem
            .extend(chosen.into_iter().filter_map(|(&each, &when)| copier.universal(each, when)));
        problem
    }
}

/// Whether the client must reckon with an instance at any value, so that the quantifier may be used whole.
fn matches_everywhere(copier: &mut Transcriber, instances: &Instances, quantifier: TermId) -> bool {
    triggers(copier.source(), quantifier).into_iter().any(|mut trigger| {
        let t = copier.source();
        trigger.retain(|&part| {
            !(applies_to_any(t, part) && instances.applied_everywhere.contains(&t.op(part)))
        });
        copier.only_reads(&trigger)
    })
}

/// Whether a quantifier is worth giving whole: it says something of the cells or elements of fixed
/// collections and functions. This only saves time.
fn is_simple(
    copier: &mut Transcriber,
    prelude: Option<&Prelude>,
    quantifier: TermId,
    may_nest: bool,
) -> bool {
    let t = copier.source();
    let (variables, body) = parts(t, quantifier);
    let open = t.post_order(&[body], |term| !t.is_closed(term));
    let reads_collection = |&term: &TermId| match t.op(term) {
        Op::App(symbol) => prelude.is_some_and(|prelude| prelude.names(&t.symbol(symbol).name)),
        op => !is_plain_operator(op),
    };
    let is_about_collections = may_nest && open.iter().any(reads_collection);
    let is_wanted = variables.len() <= MOST_VARIABLES_WHOLE
        && open.iter().any(|&term| is_application(t, term))
        && (is_about_collections || !open.iter().any(|&term| nests(t, term)));
    let bound = open.iter().filter(|&&term| matches!(t.op(term), Op::Var(_)));
    let sorts: Vec<SortId> = bound.map(|&variable| t.sort(variable)).collect();
    is_wanted
        && sorts.into_iter().all(|sort| match copier.kind(sort) {
            SortKind::Datatype(_) => false,
            SortKind::Array(..) | SortKind::Set(_) | SortKind::Bag(_) | SortKind::Seq(_) => {
                is_about_collections
            }
            _ => true,
        })
}
