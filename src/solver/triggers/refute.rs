//! The second attempt, where the engine's matching has failed because it does not know what the
//! collections mean. Our theories get the ground assertions and the instances that triggers select.
//! If that is not enough they get more instances, and the simple quantifiers whole, which they
//! instantiate at their own points. All of this follows from the script, so only `unsat` counts.

use super::algebra;
use super::instances::{Instances, applies_to_any, parts, triggers};
use super::normal::{Normaliser, Problem, reads_at_each_variable};
use super::prelude::Prelude;
use super::traits::{is_application, is_quantifier, nests};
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
    /// How many quantifiers the theories get whole.
    whole: usize,
    /// Whether those may nest their reads, and functions are compared at collections.
    is_thorough: bool,
    /// A model can be hard to find and is of no use, so a stage may get less than all there is.
    work: u64,
}

const STAGES: [Stage; 3] = [
    Stage { generations: 2, instances: 500, whole: 0, is_thorough: false, work: 500_000 },
    Stage { generations: 3, instances: 1000, whole: 12, is_thorough: false, work: u64::MAX },
    Stage { generations: 0, instances: 1000, whole: 12, is_thorough: true, work: 50_000 },
];

/// A store and engines of its own, so that an attempt leaves nothing in the script's.
pub struct Refuter {
    terms: Terms,
    names: Names,
    engines: Engines,
    sorts: Sorts,
    pub prelude: Option<Prelude>,
    /// Whether some symbols have had the prelude's names, and yet no collection came of them.
    pub has_missed: bool,
}

impl Default for Refuter {
    fn default() -> Refuter {
        Refuter::new(Terms::default(), Names::default(), None)
    }
}

impl Refuter {
    /// The names are the prelude's definitions.
    pub fn new(terms: Terms, names: Names, prelude: Option<Prelude>) -> Refuter {
        Refuter {
            terms,
            names,
            engines: Engines::default(),
            sorts: Sorts::default(),
            prelude,
            has_missed: false,
        }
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
        let Refuter { terms, names, engines, sorts, prelude, has_missed } = self;
        let prelude = prelude.as_ref();
        let (mut instances, mut tried) = (Instances::new(formulas.to_vec(), prelude), None);
        for stage in STAGES {
            let Stage { generations, instances: most, .. } = stage;
            budget.guard(|| instances.extend(script.terms, generations, most, budget))??;
            let (mark, level) = (terms.mark(), names.level());
            let from = Store { terms: script.terms, names: script.names };
            let mut copier = Transcriber::new(from, Store { terms, names }, prelude, sorts);
            let copy = || {
                transcribe(&mut copier, prelude, &instances, &stage, allows_any_instance, budget)
            };
            // A spent budget ends the attempt below, once the terms are dropped.
            let problem = budget.guard(copy).flatten().ok();
            let has_misfit = copier.has_misfit;
            let is_refuted = problem.is_some_and(|problem| {
                *has_missed |= has_misfit && !has_collection(terms, &problem.full);
                let formulas = if stage.is_thorough { &problem.full } else { &problem.loose };
                if tried.replace(formulas.len()) == Some(formulas.len()) {
                    return false;
                }
                let identities = prelude.filter(|_| !stage.is_thorough).map(|own| &own.identities);
                if let Some(identities) = identities
                    && algebra::refutes(terms, engines, &problem.full, identities, budget)
                        == Ok(true)
                {
                    return true;
                }
                let (budget, counters) = (&budget.allowing(stage.work), &mut Counters::default());
                let shop = &mut Workshop { t: terms, engines, counters, budget, decide };
                matches!(decide(shop, &Query::of(formulas)), Outcome::Unsat(_))
            });
            terms.truncate(mark);
            names.restore(level);
            names.forget();
            engines.truncate(terms);
            if is_refuted {
                return Ok(true);
            }
            budget.poll()?;
        }
        Ok(false)
    }
}

fn has_collection(t: &Terms, formulas: &[TermId]) -> bool {
    t.subterms(formulas).into_iter().any(|term| t.index_and_cell(t.sort(term)).is_some())
}

fn transcribe(
    copier: &mut Transcriber,
    prelude: Option<&Prelude>,
    instances: &Instances,
    stage: &Stage,
    allows_any_instance: bool,
    budget: &Budget,
) -> Result<Problem, Reason> {
    let mut problem: Vec<TermId> =
        instances.formulas.iter().filter_map(|&formula| copier.term(formula)).collect();
    let prepared =
        prelude.filter(|prelude| !(prelude.facts.is_empty() && prelude.rewrites.is_empty()));
    let mut normaliser = prepared.map(|prelude| Normaliser::new(copier.target(), prelude));
    if let Some(normaliser) = &mut normaliser {
        normaliser.add(copier.target(), &std::mem::take(&mut problem), budget)?;
    }
    let is_typed = prelude.is_some_and(|prelude| prelude.has_typed_quantifiers);
    let latest_first = instances.universals.iter().rev();
    let chosen = latest_first.filter(|&(&each, _)| match normaliser.as_mut() {
        Some(normaliser) if is_typed => ranges_over_collections(copier, normaliser, each),
        _ => {
            is_simple(copier, prelude, each, stage.is_thorough)
                && (allows_any_instance || matches_everywhere(copier, instances, each))
        }
    });
    let chosen = Vec::from_iter(chosen.take(stage.whole));
    problem.extend(chosen.into_iter().filter_map(|(&each, &when)| copier.universal(each, when)));
    let Some(mut normaliser) = normaliser else {
        return Ok(Problem { full: problem.clone(), loose: problem });
    };
    if !problem.is_empty() {
        normaliser.expect_quantifiers();
        normaliser.add(copier.target(), &problem, budget)?;
    }
    normaliser.problem(copier.target(), budget)
}

/// Whether each variable is an element or an index once the boxes are off. The rewrites take them off
/// only for a type that has as many values as the sort that stands for it.
fn ranges_over_collections(
    copier: &mut Transcriber,
    normaliser: &mut Normaliser,
    quantifier: TermId,
) -> bool {
    parts(copier.source(), quantifier).0.len() <= MOST_VARIABLES_WHOLE
        && copier.quantifier(quantifier).is_some_and(|whole| {
            let t = copier.target();
            let whole = normaliser.term(t, whole);
            is_quantifier(t, whole) && reads_at_each_variable(t, whole)
        })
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
