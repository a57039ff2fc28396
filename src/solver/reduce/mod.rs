//! Reduction to quantifier-free arithmetic, after Toussaint and after Bradley and Manna: the solver's
//! own lowering, with every universal instantiated at every named point at once.

use self::conditions::{is_made_of_integers, sums_reduce, survives_copying};
use self::points::Representatives;

use crate::budget::Budget;
use crate::construct::name_required_elements;
use crate::engine::Engines;
use crate::lower::{Logic, Lowering, NoReduction, Options, is_composite};
use crate::rules::{self, Abstraction, Bench, Referee};
use crate::term::{Op, OrderedSet, SortKind, TermId, Terms};
use crate::theory::{Added, Domains, Form, Round, Transfers, Wishes, tuples};

mod arithmetic;
mod conditions;
mod points;

const COUNTING: &str = "it needs the solver's own counting";
/// Instances in one reduction.
const MOST_INSTANCES: usize = 2_000_000;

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
    let mut lowering = Abstraction::new(Options::default());
    lowering.take_in(t, assertions, &[]);
    separate_handles(t, &mut lowering);
    let (mut domains, mut added) = (Domains::default(), Added::default());
    domains.update(t, &lowering, &added);
    refuse_counting(t, &lowering, &domains, &subterms)?;
    let representatives = Representatives::name(t, &lowering, &domains, &mut added)?;
    let handles = lowering.kernel.opaque.len();
    let referee =
        Referee { bench: &mut Bench::default(), engines, budget: &budget, widths: Vec::new() };
    let (mut wishes, mut transfers) = (Wishes::default(), Transfers::default());
    let mut round = Round::new(t, &mut lowering, &domains, referee, &mut added, &mut wishes);
    name_required_elements(&mut round);
    for domain in domains.all.iter().filter(|domain| !domain.totals.is_empty()) {
        transfers.across_equations(&mut round, domain);
    }
    let instantiated = instantiate_all(t, &mut lowering, &mut domains, &added)?;
    let placed = representatives.place(t, &lowering, &domains, &instantiated)?;
    let placed = lowering.track(t, placed);
    let is_unseparated =
        |term: &&TermId| is_composite(t, t.sort(**term)) && !representatives.is_far(**term);
    if let Some(&term) = lowering.kernel.opaque[handles..].iter().find(is_unseparated) {
        return Err(NoReduction { term, why: "it is one of a family of collections used as keys" });
    }
    if lowering.intact().is_err() {
        return Err(NoReduction { term: assertions[0], why: "it is too large to lower" });
    }
    let mut formulas: Vec<TermId> = lowering.formulas();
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
fn separate_handles(t: &mut Terms, lowering: &mut Abstraction) {
    let mut next = 0;
    while let Some(&handle) = lowering.kernel.opaque.get(next) {
        for position in 0..next {
            let earlier = lowering.kernel.opaque[position];
            if let Some(lemma) = rules::extensionality(t, lowering, earlier, handle) {
                lowering.learn(t, lemma);
            }
        }
        next += 1;
    }
}

/// Refuses the forms that instances alone do not decide.
fn refuse_counting(
    t: &mut Terms,
    lowering: &Lowering,
    domains: &Domains,
    subterms: &[TermId],
) -> Result<(), NoReduction> {
    use Op::{ArrayBagOf, ArrayCount, ArraySum, Card, Image, VecBagOf, VecSum};
    let kernel = &lowering.kernel;
    let is_counting = |&&term: &&TermId| {
        matches!(t.op(term), Card | Image | ArraySum | ArrayCount | ArrayBagOf | VecBagOf | VecSum)
    };
    let counts = !kernel.totals.is_empty() || !kernel.images.is_empty();
    let image = kernel.images.values().next().map(|image| lowering.source(t, image.total));
    let tree = kernel.trees.keys().next().copied();
    let written = subterms.iter().find(is_counting).copied().filter(|_| counts);
    if let Some(term) = written.or(image).or(tree) {
        return Err(NoReduction { term, why: COUNTING });
    }
    if let Some((term, why)) = domains.first_outside(t, lowering) {
        return Err(NoReduction { term, why });
    }
    for domain in &domains.all {
        if let Some(&total) = domain.totals.first()
            && !sums_reduce(t, lowering, domain)
        {
            let sum = subterms.iter().copied().find(|&term| t.op(term) == Op::HasSum);
            let term = sum.unwrap_or_else(|| lowering.source(t, kernel.totals[total].value));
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
    lowering: &mut Abstraction,
    domains: &mut Domains,
    added: &Added,
) -> Result<Vec<OrderedSet<TermId>>, NoReduction> {
    domains.update(t, lowering, added);
    let mut points: Vec<_> = domains.all.iter().map(|domain| domain.points.clone()).collect();
    loop {
        instantiate_at(t, lowering, domains, &points)?;
        domains.update(t, lowering, added);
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
    lowering: &mut Abstraction,
    domains: &Domains,
    points: &[OrderedSet<TermId>],
) -> Result<(), NoReduction> {
    let mut instances = 0;
    let universals = lowering.kernel.universals.to_vec();
    for (universal, definition) in universals.iter().enumerate() {
        let of_variable = |at| {
            let anchor = domains.of_variable(Form::Universal(universal), at).anchor;
            &points[domains.position(anchor).unwrap_or(0)]
        };
        let points: Vec<_> = (0..definition.variables.len()).map(of_variable).collect();
        let limits: Vec<usize> = points.iter().map(|points| points.len()).collect();
        let own = limits.iter().fold(1_usize, |all, &limit| all.saturating_mul(limit));
        instances = own.saturating_add(instances);
        let refuse =
            |t: &Terms, why| NoReduction { term: lowering.source(t, definition.atom), why };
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
            rules::instance(t, lowering, universal, &chosen).map(|lemma| lowering.learn(t, lemma));
            Ok(true)
        })?;
    }
    Ok(())
}
