//! Strong induction along an index: a model may be taken to have the first, or the last, index that fails.

use super::Least;
use crate::check::Rule;
use crate::rules::{Argument, is_constant};
use crate::term::{Int, Linear, Op, OrderedSet, SortId, TermId, Terms};
use crate::tuning::MOST_INDUCTION_INDICES;

/// For each index that the goal reads at, and each direction: further facts, and the terms to hide.
pub fn inductions(
    t: &mut Terms,
    argument: &mut Argument,
    known: &[TermId],
) -> Vec<(Vec<TermId>, Vec<TermId>)> {
    let (mut indices, mut found) = (OrderedSet::default(), Vec::new());
    for read in t.post_order(known, |part| !t.op(part).binds()).into_iter().rev() {
        if matches!(t.op(read), Op::Select | Op::VecGet | Op::App(_)) {
            let is_index = |&&arg: &&TermId| t.sort(arg) == SortId::INT && is_constant(t, arg);
            indices.extend(t.args(read).iter().filter(is_index));
        }
    }
    // What a quantifier mentions is a bound, and no place where it fails.
    let quantifiers = Vec::from_iter(known.iter().copied().filter(|&own| t.op(own) == Op::Forall));
    t.post_order(&quantifiers, |_| true).iter().for_each(|part| _ = indices.shift_remove(part));
    for index in indices.into_iter().take(MOST_INDUCTION_INDICES) {
        let mentions = |&&formula: &&TermId| t.post_order(&[formula], |_| true).contains(&index);
        let about = Vec::from_iter(known.iter().filter(mentions).copied());
        let limit = |above: bool| {
            about.iter().find_map(|&formula| match (t.op(formula), t.args(formula)) {
                (Op::Le | Op::Lt, &[low, high]) if [low, high][usize::from(!above)] == index => {
                    Some([low, high][usize::from(above)])
                }
                _ => None,
            })
        };
        let (low, high) = (limit(false).unwrap_or(TermId::ZERO), limit(true));
        let n = t.fresh_variable(SortId::INT);
        let mut ways = vec![(t.sum(&[low, n]), t.minus(index, low))];
        ways.extend(high.map(|high| (t.minus(high, n), t.minus(high, index))));
        for (place, distance) in ways {
            let all = t.and(&about);
            let moved = t.rewrite(all, Terms::make, |_, part| (part == index).then_some(place));
            let excluded = t.not(moved);
            let property = t.lambda(&[n], excluded);
            found.extend(Least::of(t, argument, property).and_then(|least| {
                let here = argument.step(t, (Rule::Instance, least.always), &[distance], &[])?;
                let place = t.substitute(place, &[(n, least.number)]);
                let parents = parents(t, argument, &quantifiers, place);
                Some(([least.facts, here.facts, parents].concat(), vec![least.always]))
            }));
        }
    }
    found
}

/// The instances that read at `place`, of universals that read at a multiple of their variable.
fn parents(
    t: &mut Terms,
    argument: &mut Argument,
    universals: &[TermId],
    place: TermId,
) -> Vec<TermId> {
    let mut facts = OrderedSet::default();
    for &universal in universals {
        let &[x, body] = t.args(universal) else { continue };
        let mut reads = t.post_order(&[body], |part| t.mentions(part, x));
        reads.retain(|&part| matches!(t.op(part), Op::Select | Op::VecGet | Op::App(_)));
        for index in Vec::from_iter(reads.iter().flat_map(|&read| t.args(read)).copied()) {
            let index = t.simplified(index);
            let mut form = Linear::difference(t, index, TermId::ZERO);
            if let Some(slope) = form.take(x).filter(|slope| *slope > Int::ONE) {
                let offset = form.into_term(t);
                let quotient = [t.minus(place, offset), t.int(slope)];
                let parent = t.make(Op::Div, &quotient, SortId::INT);
                let shown = argument.step(t, (Rule::Instance, universal), &[parent], &[]);
                facts.extend(shown.into_iter().flat_map(|shown| shown.facts));
            }
        }
    }
    facts.into_iter().collect()
}
