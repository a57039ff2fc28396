//! The constants that only name a term. Front ends make many, and they hide what a step reads.

use super::lineage::{Lineage, copy};
use crate::rules::{alternatives, is_constant};
use crate::term::{Map, Op, OrderedSet, Set, TermId, Terms};

/// Whether an equation without a condition computes a variable's second version from its first alone.
pub fn is_clock(t: &Terms, conjuncts: &OrderedSet<TermId>, versions: &[TermId]) -> bool {
    conjuncts.iter().any(|&conjunct| match (t.op(conjunct), t.args(conjunct)) {
        (Op::Eq, &[new, value] | &[value, new]) if new == versions[1] => {
            matches!(t.op(value), Op::Add | Op::Sub)
                && t.args(value).iter().all(|&part| part == versions[0] || t.as_int(part).is_some())
        }
        _ => false,
    })
}

pub fn temporaries(
    t: &mut Terms,
    conjuncts: &OrderedSet<TermId>,
    lineages: &[Lineage],
) -> Set<TermId> {
    let positions: Map<TermId, usize> =
        lineages.iter().flat_map(|own| own.iter().copied().zip(0..)).collect();
    let (mut found, mut of_start) = (Set::default(), Set::default());
    for &conjunct in conjuncts.iter().filter(|&&conjunct| t.op(conjunct) == Op::Eq) {
        let &[a, b] = t.args(conjunct) else { continue };
        for (name, value) in [(a, b), (b, a)]
            .into_iter()
            .filter(|&(name, _)| is_constant(t, name) && !positions.contains_key(&name))
        {
            let latest = t
                .post_order(&[value], |_| true)
                .iter()
                .filter_map(|part| positions.get(part))
                .max()
                .copied();
            if latest == Some(0) { &mut of_start } else { &mut found }.insert(name);
        }
        // A copy may be all that joins two halves of a variable.
        let is_last = |version: TermId| lineages.iter().any(|own| own.last() == Some(&version));
        if copy(t, conjunct).is_some() {
            found.extend(
                [(a, b), (b, a)]
                    .into_iter()
                    .filter(|&(first, last)| positions.get(&first) == Some(&0) && is_last(last))
                    .map(|(first, _)| first),
            );
        }
    }
    // What remembers something of the start for later steps stays, as a constant that never changes.
    for &conjunct in conjuncts.iter().filter(|_| !of_start.is_empty()).collect::<Vec<&TermId>>() {
        for case in alternatives(t, conjunct) {
            let parts = t.post_order(&[case], |_| true);
            if parts.iter().any(|part| positions.get(part).is_some_and(|&position| position > 1)) {
                parts.iter().for_each(|part| _ = of_start.remove(part));
            }
        }
    }
    found.extend(of_start);
    let mut users: Map<TermId, OrderedSet<TermId>> = Map::default();
    for term in t.post_order(&Vec::from_iter(conjuncts.iter().copied()), |_| true) {
        for arg in t.args(term).iter().filter(|arg| positions.contains_key(arg)) {
            users.entry(*arg).or_default().insert(term);
        }
    }
    for own in lineages {
        let uses = own.iter().filter_map(|version| users.get(version)).flatten().copied().collect();
        if is_step_number(t, conjuncts, own, &uses) {
            found.extend(own);
        }
    }
    found
}

/// Whether a variable is a clock that starts at a number and is mostly compared with numbers.
/// `uses` are the terms that have one of its versions as an argument.
fn is_step_number(
    t: &Terms,
    conjuncts: &OrderedSet<TermId>,
    versions: &[TermId],
    uses: &OrderedSet<TermId>,
) -> bool {
    let stated = uses.iter().copied().filter(|term| conjuncts.contains(term)).collect();
    if !is_clock(t, &stated, versions) {
        return false;
    }
    let own: Set<&TermId> = versions.iter().collect();
    let is_known = |term: &TermId| own.contains(term) || t.as_int(*term).is_some();
    let is_start = |&conjunct: &TermId| {
        t.op(conjunct) == Op::Eq
            && t.args(conjunct).contains(&versions[0])
            && t.args(conjunct).iter().all(is_known)
    };
    let is_simple = |term: &TermId| {
        conjuncts.contains(term) && t.op(*term) == Op::Eq || t.args(*term).iter().all(is_known)
    };
    stated.iter().any(is_start)
        && 2 * uses.iter().filter(|term| !is_simple(term)).count() < versions.len()
}
