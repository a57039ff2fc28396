//! Reduction to quantifier-free arithmetic, after Toussaint and after Bradley and Manna: the solver's
//! own facts, with every universal instantiated at every named point at once.

use self::conditions::{is_made_of_integers, sums_reduce, survives_copying};
use self::points::Representatives;

use crate::budget::Budget;
use crate::construct::name_required_elements;
use crate::engine::Engines;
use crate::hints::Facts;
use crate::lower::{Options, is_composite};
use crate::rules::{self, Bench, Referee};
use crate::term::{Op, OrderedSet, SortKind, TermId, Terms};
use crate::theory::{Added, Domains, Form, Round, Transfers, Wishes, tuples};

mod arithmetic;
mod conditions;
mod points;

const COUNTING: &str = "it needs the solver's own counting";
/// Instances in one reduction.
const MOST_INSTANCES: usize = 2_000_000;

/// The target of a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    QfLia,
    QfUfLia,
}

/// The input term that stands in the way of a reduction.
#[derive(Clone, Copy, Debug)]
pub struct NoReduction {
    pub term: TermId,
    pub why: &'static str,
}

pub fn reduce(
    t: &mut Terms,
    engines: &mut Engines,
    assertions: &[TermId],
    logic: Logic,
) -> Result<Vec<TermId>, NoReduction> {
    let subterms = t.post_order(assertions, |_| true);
    let blame = |why: &'static str, guilty: &dyn Fn(TermId) -> bool| {
        let found = subterms.iter().copied().find(|&term| guilty(term));
        found.map_or(Ok(()), |term| Err(NoReduction { term, why }))
    };
    blame("it is no part of integer arithmetic", &|term| !is_made_of_integers(t, t.sort(term)))?;
    blame("it is recursive", &|term| match t.op(term) {
        Op::App(symbol) => t.definition(symbol).is_some(),
        op => matches!(op, Op::Fold | Op::SeqFold | Op::SeqReplaceAll),
    })?;
    blame(COUNTING, &|term| {
        matches!(t.op(term), Op::InRe | Op::Star | Op::Nth)
            || matches!(t.kind(t.sort(term)), SortKind::Tree(_))
    })?;
    let budget = Budget::default();
    let mut facts = Facts::new(Options::default());
    facts.take_in(t, assertions, &[]);
    separate_handles(t, &mut facts);
    let (mut domains, mut added) = (Domains::default(), Added::default());
    domains.update(t, &facts, &added);
    refuse_counting(t, &facts, &domains, &subterms)?;
    let representatives = Representatives::name(t, &facts, &domains, &mut added)?;
    let handles = facts.kernel.opaque.len();
    let referee =
        Referee { bench: &mut Bench::default(), engines, budget: &budget, widths: Vec::new() };
    let (mut wishes, mut transfers) = (Wishes::default(), Transfers::default());
    let mut round = Round::new(t, &mut facts, &domains, referee, &mut added, &mut wishes);
    name_required_elements(&mut round);
    for domain in domains.all.iter().filter(|domain| !domain.totals.is_empty()) {
        transfers.across_equations(&mut round, domain);
    }
    let instantiated = instantiate_all(t, &mut facts, &mut domains, &added)?;
    let placed = representatives.place(t, &facts, &domains, &instantiated)?;
    let placed = facts.track(t, placed);
    let is_unseparated =
        |term: &&TermId| is_composite(t, t.sort(**term)) && !representatives.is_far(**term);
    if let Some(&term) = facts.kernel.opaque[handles..].iter().find(is_unseparated) {
        return Err(NoReduction { term, why: "it is one of a family of collections used as keys" });
    }
    if facts.intact().is_err() {
        return Err(NoReduction { term: assertions[0], why: "it is too large to lower" });
    }
    let mut formulas: Vec<TermId> = facts.formulas();
    formulas.extend((placed != TermId::TRUE).then_some(placed));
    arithmetic::translate(t, &formulas, logic).ok_or_else(|| {
        let is_culprit = |&term: &TermId| {
            let varying = t.args(term).iter().filter(|&&arg| t.as_int(arg).is_none());
            t.op(term) == Op::Mul && varying.count() > 1
                || matches!(t.op(term), Op::Div | Op::Mod)
                    && t.as_int(t.args(term)[1]).is_none_or(|divisor| divisor.is_zero())
        };
        NoReduction {
            term: subterms.iter().copied().find(is_culprit).unwrap_or(TermId::TRUE),
            why: "it is not linear",
        }
    })
}

/// Says of each two handles that they differ only if what they hold does.
fn separate_handles(t: &mut Terms, facts: &mut Facts) {
    let mut next = 0;
    while let Some(&handle) = facts.kernel.opaque.get(next) {
        for position in 0..next {
            let earlier = facts.kernel.opaque[position];
            if let Some(lemma) = rules::extensionality(t, facts, earlier, handle) {
                facts.learn(t, lemma);
            }
        }
        next += 1;
    }
}

/// Refuses the forms that instances alone do not decide.
fn refuse_counting(
    t: &mut Terms,
    facts: &Facts,
    domains: &Domains,
    subterms: &[TermId],
) -> Result<(), NoReduction> {
    use Op::{ArrayBagOf, ArrayCount, ArraySum, Card, Image, VecBagOf, VecSum};
    let kernel = &facts.kernel;
    let is_counting = |&&term: &&TermId| {
        matches!(t.op(term), Card | Image | ArraySum | ArrayCount | ArrayBagOf | VecBagOf | VecSum)
    };
    let counts = !kernel.totals.is_empty() || !facts.images.is_empty();
    let image = facts.images.values().next().map(|image| facts.source(t, image.total));
    let tree = facts.trees.keys().next().copied();
    let written = subterms.iter().find(is_counting).copied().filter(|_| counts);
    if let Some(term) = written.or(image).or(tree) {
        return Err(NoReduction { term, why: COUNTING });
    }
    if let Some((term, why)) = domains.first_outside(t, facts) {
        return Err(NoReduction { term, why });
    }
    for domain in &domains.all {
        if let Some(&total) = domain.totals.first()
            && !sums_reduce(t, facts, domain)
        {
            let sum = subterms.iter().copied().find(|&term| t.op(term) == Op::HasSum);
            let term = sum.unwrap_or_else(|| facts.source(t, kernel.totals[total].value));
            let why = "only sums over writes and constant arrays of integers reduce";
            return Err(NoReduction { term, why });
        }
    }
    Ok(())
}

/// Instantiates every universal until no index is new, and returns the points used in each domain.
/// Elements of a declared sort that only instances read could go on for ever, and are left out.
fn instantiate_all(
    t: &mut Terms,
    facts: &mut Facts,
    domains: &mut Domains,
    added: &Added,
) -> Result<Vec<OrderedSet<TermId>>, NoReduction> {
    domains.update(t, facts, added);
    let mut points: Vec<_> = domains.all.iter().map(|domain| domain.points.clone()).collect();
    loop {
        instantiate_at(t, facts, domains, &points)?;
        domains.update(t, facts, added);
        let mut has_grown = false;
        for (own, domain) in points.iter_mut().zip(&domains.all) {
            if !matches!(t.kind(domain.sort), SortKind::Declared(_)) {
                has_grown |= own.len() < domain.points.len();
                own.extend(&domain.points);
            }
        }
        if !has_grown {
            return Ok(points);
        }
    }
}

fn instantiate_at(
    t: &mut Terms,
    facts: &mut Facts,
    domains: &Domains,
    points: &[OrderedSet<TermId>],
) -> Result<(), NoReduction> {
    let mut instances = 0;
    let universals = facts.kernel.universals.to_vec();
    for (universal, definition) in universals.iter().enumerate() {
        let of_variable = |at| {
            let anchor = domains.of_variable(Form::Universal(universal), at).anchor;
            &points[domains.position(anchor).unwrap_or(0)]
        };
        let points: Vec<_> = (0..definition.variables.len()).map(of_variable).collect();
        let limits: Vec<usize> = points.iter().map(|points| points.len()).collect();
        let own = limits.iter().fold(1_usize, |all, &limit| all.saturating_mul(limit));
        instances = own.saturating_add(instances);
        let refuse = |t: &Terms, why| NoReduction { term: facts.source(t, definition.atom), why };
        if instances > MOST_INSTANCES {
            return Err(refuse(t, "it has more than two million instances"));
        } else if !survives_copying(t, definition) {
            let why = "it needs different indices to differ in their cells, which no finite set of \
                instances can say";
            return Err(refuse(t, why));
        }
        tuples(&limits, |tuple| {
            let chosen: Vec<TermId> =
                tuple.iter().zip(&points).map(|(&digit, points)| points[digit]).collect();
            facts.instance(t, universal, &chosen).map(|lemma| facts.learn(t, lemma));
            Ok(true)
        })?;
    }
    Ok(())
}
