//! Single questions about a candidate: where a universal fails, and whether a denied star holds.

use std::rc::Rc;

use crate::budget::Reason;
use crate::lower::is_composite;
use crate::model::literal;
use crate::rules::Star;
use crate::rules::{Question, Reply, ordinal};
use crate::term::{Op, OrderedMap, OrderedSet, SortId, SortKind, TermId, Terms, deep};
use crate::theory::candidate::{Candidate, Point, Row};
use crate::theory::domain::{Domain, Region};
use crate::theory::round::Round;
use crate::theory::sample::{Sample, default_of};
use crate::tuning::COUNTEREXAMPLE_EFFORT;

/// A literal for a value of this candidate. It must not reach a lemma.
pub(super) fn stand_in(t: &mut Terms, value: &Sample, sort: SortId) -> TermId {
    literal(t, &value.shallow(), sort)
}

/// A term for an anonymous point of a region at which a universal over one variable fails on `row`.
pub fn counterexample(
    round: &mut Round,
    universal: usize,
    domain: &Domain,
    region: &Region,
    row: &Rc<Row>,
) -> Result<Option<TermId>, Reason> {
    let Round { t, facts, candidate, referee, .. } = round;
    if matches!(t.kind(domain.sort), SortKind::Declared(_) | SortKind::Tree(_))
        || is_composite(t, domain.sort)
    {
        return Ok(None);
    }
    let (universal, point) =
        (&facts.kernel.universals[universal], t.fresh_constant("anywhere", domain.sort));
    candidate.bind([(
        universal.variables[0],
        Point::anonymous(row.like.clone().unwrap_or(Sample::Hole), row),
    )]);
    let fixed = t.rewrite_open(universal.body, |t, part| match t.op(part) {
        Op::Var(_) => Some(point),
        op if t.is_closed(part) || matches!(op, Op::App(_)) => {
            let value = candidate.value(t, part);
            Some(stand_in(t, &value, t.sort(part)))
        }
        _ => None,
    });
    let mut query = vec![t.not(fixed)];
    for value in domain.named.keys() {
        let named = stand_in(t, value, domain.sort);
        query.push(t.differ(point, named));
    }
    let [lo, hi] =
        [&region.lo, &region.hi].map(|bound| bound.as_ref().map(|(value, _)| t.int(value.clone())));
    let place = ordinal(t, point);
    query.extend(lo.map(|lo| t.le(lo, place)));
    query.extend(hi.map(|hi| t.lt(place, hi)));
    let elements: OrderedMap<(SortId, Sample), TermId> = facts
        .kernel
        .opaque
        .iter()
        .map(|&term| ((t.sort(term), candidate.value(t, term)), term))
        .collect();
    // A declared sort may have no element but those in use.
    let of_elements_in_use = has_fields_among(t, point, &elements);
    referee.bench.clear();
    for restriction in OrderedSet::from_iter([of_elements_in_use, TermId::TRUE]) {
        let formula = t.and(&[&query[..], &[restriction]].concat());
        let question = Question {
            formula,
            assumptions: &[],
            unknowns: &[point],
            effort: Some(COUNTEREXAMPLE_EFFORT),
        };
        if let Reply::Found(mut values) = referee.ask(t, &question)? {
            return Ok(Sample::from(values.remove(0)).to_term(
                t,
                domain.sort,
                &mut |t, value, sort| {
                    Some(
                        elements
                            .get(&(sort, value.clone()))
                            .copied()
                            .unwrap_or_else(|| t.fresh_constant("part", sort)),
                    )
                },
            ));
        }
    }
    Ok(None)
}

/// That each field of a declared sort in a record is one of `elements`.
fn has_fields_among(
    t: &mut Terms,
    record: TermId,
    elements: &OrderedMap<(SortId, Sample), TermId>,
) -> TermId {
    let (sort, mut claims) = (t.sort(record), Vec::new());
    for constructor in 0..t.datatype(sort).map_or(0, |datatype| datatype.constructors.len() as u32)
    {
        for (own, at) in t.field_sorts(sort, constructor).into_iter().flatten().zip(0..) {
            if matches!(t.kind(own), SortKind::Declared(_)) {
                let field = t.simplify(Op::Field(constructor, at), &[record], own);
                let is = |(_, value): &(SortId, Sample)| {
                    let element = stand_in(t, value, own);
                    t.eq(field, element)
                };
                let cases: Vec<TermId> =
                    elements.keys().filter(|(sort, _)| *sort == own).map(is).collect();
                claims.push(t.or(&cases));
            }
        }
    }
    t.and(&claims)
}

/// A star as a problem of its own, with the candidate's values in the place of its targets, of its
/// parameters, and of the functions that its predicate reads.
pub fn star_question(round: &mut Round, star: &Star) -> TermId {
    let variables: Vec<TermId> =
        star.targets.iter().map(|_| round.t.fresh_variable(SortId::INT)).collect();
    let body = round.t.beta(star.predicate, &variables);
    let body = filled(round.t, &mut round.candidate, body);
    let mut args = vec![round.t.lambda(&variables, body)];
    args.extend(star.targets.iter().map(|&target| filled(round.t, &mut round.candidate, target)));
    round.t.make(Op::Star, &args, SortId::BOOL)
}

fn filled(t: &mut Terms, candidate: &mut Candidate, term: TermId) -> TermId {
    t.rewrite_open(term, |t, part| {
        let sort = t.sort(part);
        if t.is_closed(part) {
            let value = candidate.value(t, part);
            return Some(stand_in(t, &value, sort));
        }
        let (Op::App(symbol), args) = (t.op(part), t.args(part).to_vec()) else { return None };
        let args: Vec<TermId> =
            args.into_iter().map(|arg| deep(|| filled(t, candidate, arg))).collect();
        let mut cell = stand_in(t, &default_of(t, sort), sort);
        for (key, (value, _)) in candidate.tables.get(&symbol).into_iter().flatten() {
            let same = |(&arg, part): (&TermId, &Sample)| {
                let part = stand_in(t, part, t.sort(arg));
                t.eq(arg, part)
            };
            let matches: Vec<TermId> = args.iter().zip(key).map(same).collect();
            let (hit, value) = (t.and(&matches), stand_in(t, value, sort));
            cell = t.ite(hit, value, cell);
        }
        Some(cell)
    })
}
