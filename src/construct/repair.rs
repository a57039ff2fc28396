//! What to do when the evaluator turns a model down. The theories take a few things on trust because
//! they nearly always hold: that different handles hold different values, and that a universal outside
//! the fragment is happy with the default rows.

use super::values::Builder;
use crate::budget::Reason;
use crate::lower::is_composite;
use crate::model::Value;
use crate::rules::{self, Basis};
use crate::term::{Op, OrderedMap, Set, SortId, SortKind, TermId, Terms};
use crate::theory::{Anchor, Domain, Form, Region, Round, Sample, Trees, counterexample};

fn is_handle(t: &Terms, sort: SortId) -> bool {
    is_composite(t, sort) || matches!(t.kind(sort), SortKind::Tree(_))
}

/// Names the handles, and the elements of declared sorts, that only the fields of datatypes hold.
/// Returns whether there were any.
pub fn name_fields(round: &mut Round) -> bool {
    let known = round.facts.kernel.opaque.len();
    let opaque = round.facts.kernel.opaque.to_vec();
    let mut named: Set<(SortId, Sample)> =
        opaque.into_iter().map(|term| (round.t.sort(term), round.value(term))).collect();
    let mut stack = round.facts.kernel.reads.to_vec();
    while let Some(term) = stack.pop() {
        let sort = round.t.sort(term);
        match round.value(term) {
            Sample::Data(constructor, _) => {
                let fields = round.t.field_sorts(sort, constructor).into_iter().flatten().zip(0..);
                stack.extend(
                    fields.map(|(sort, at)| {
                        round.t.simplify(Op::Field(constructor, at), &[term], sort)
                    }),
                );
            }
            value => {
                let matters = is_handle(round.t, sort)
                    || matches!(round.t.kind(sort), SortKind::Declared(_))
                        && round.domains.position(Anchor::Sort(sort)).is_some();
                if matters && named.insert((sort, value)) {
                    round.track(term);
                }
            }
        }
    }
    round.facts.kernel.opaque.len() > known
}

/// Tells apart the handles that differ in the candidate and hold the same value. Returns whether that
/// is news.
pub fn separate_handles(
    round: &mut Round,
    trees: &Trees,
    layouts: &[Vec<Region>],
) -> Result<bool, Reason> {
    let mut handles: OrderedMap<(SortId, Sample), TermId> = OrderedMap::default();
    for &term in
        round.facts.kernel.opaque.iter().filter(|&&term| is_handle(round.t, round.t.sort(term)))
    {
        handles.entry((round.t.sort(term), round.candidate.value(round.t, term))).or_insert(term);
    }
    let mut builder = Builder::new(round, trees, layouts);
    let held: Vec<(TermId, Value)> = handles
        .into_iter()
        .map(|((sort, value), term)| (term, builder.convert(&value, sort)))
        .collect();
    let (model, mut news) = (builder.model, false);
    for (position, &(a, ref of_a)) in held.iter().enumerate() {
        round.poll()?;
        let sort = round.t.sort(a);
        for &(b, ref of_b) in &held[..position] {
            if round.t.sort(b) != sort || model.same(round.t, sort, of_a, of_b) == Some(false) {
                continue;
            }
            news |= round.learn(|t, facts| rules::extensionality(t, facts, a, b));
            for tree in [a, b] {
                news |= round.facts.trees.contains_key(&tree)
                    && round
                        .learn(|t, facts| facts.law(t, (Basis::Tree, "empty-or-node"), &[tree]));
            }
        }
    }
    Ok(news)
}

/// Names points at which a universal that computes with its variable fails on a default row. Returns
/// whether there were any.
pub fn name_counterexamples(
    round: &mut Round,
    domain: &Domain,
    regions: &[Region],
) -> Result<bool, Reason> {
    let mut news = false;
    for &(universal, _) in &domain.universals {
        let shape = round.domains.shape(Form::Universal(universal));
        if shape.alternating
            || !matches!(&shape.usages[..], [usage] if usage.computed)
            || !round.is_true(universal)
        {
            continue;
        }
        for region in regions {
            let row = region.default.first().cloned().unwrap_or_default();
            if let Some(point) = counterexample(round, universal, domain, region, &row)? {
                news |= round.name(domain, point);
            }
        }
    }
    Ok(news)
}
