//! Facts as a formula of the input language that a person would write.

use super::table::Fact;
use super::vocabulary::words::points_of;
use crate::clauses::bundle;
use crate::rules::conjunction;
use crate::simplify::Guard;
use crate::term::{Int, Linear, Op, OrderedMap, SortId, TermId, Terms};

/// The array with a cell at each value of a variable.
pub fn function(t: &mut Terms, x: TermId, cell: TermId) -> TermId {
    match (t.op(cell), t.args(cell)) {
        (Op::Select, &[array, at]) if at == x && !t.mentions(array, x) => array,
        _ => t.lambda(&[x], cell),
    }
}

fn quantified(t: &mut Terms, op: Op, variables: &[TermId], body: TermId) -> TermId {
    if variables.is_empty() {
        body
    } else {
        t.make(op, &[variables, &[body]].concat(), SortId::BOOL)
    }
}

/// Totals over a whole sort can only be spoken of by `array.has_sum`.
fn with_sums(t: &mut Terms, formulas: &[TermId]) -> TermId {
    let mut sums = OrderedMap::<TermId, TermId>::default();
    let mut name = |t: &mut Terms, part: TermId| {
        let (Op::Total | Op::Finite, &[k, cell]) = (t.op(part), t.args(part)) else { return None };
        let sum =
            *sums.entry(function(t, k, cell)).or_insert_with(|| t.fresh_variable(SortId::INT));
        Some(if t.op(part) == Op::Total { sum } else { TermId::TRUE })
    };
    let mut parts = Vec::from_iter(formulas.iter().map(|&own| t.rewrite_open(own, &mut name)));
    parts.retain(|&own| own != TermId::TRUE);
    let (mut unknown, said) = (Vec::new(), parts.len());
    parts.extend(sums.iter().map(|(&cells, &sum)| t.make(Op::HasSum, &[cells, sum], SortId::BOOL)));
    parts.rotate_left(said);
    for &sum in sums.values() {
        match parts
            .iter()
            .find_map(|&own| t.guard_on(sum, own).filter(|guard| matches!(guard, Guard::Is(_))))
        {
            Some(Guard::Is(value)) => {
                parts.iter_mut().for_each(|own| *own = t.instantiate(*own, &[(sum, value)]))
            }
            _ => unknown.push(sum),
        }
    }
    parts.retain(|&own| own != TermId::TRUE);
    let all = conjunction(t, &parts);
    quantified(t, Op::Exists, &unknown, all)
}

/// Undoes the normal form of `Terms::simplify`.
fn as_written(t: &mut Terms, term: TermId) -> Option<TermId> {
    let denied = |t: &Terms, own: TermId| (t.op(own) == Op::Not).then(|| t.args(own)[0]);
    match (t.op(term), &t.args(term).to_vec()[..]) {
        (Op::Not, &[atom]) if t.op(atom) == Op::Le && t.sort(t.args(atom)[0]) == SortId::INT => {
            Some(t.make(Op::Lt, &[t.args(atom)[1], t.args(atom)[0]], SortId::BOOL))
        }
        (Op::Or, &[a, b]) => {
            let (premise, conclusion) =
                denied(t, a).map(|own| (own, b)).or(denied(t, b).map(|own| (own, a)))?;
            Some(t.make(Op::Implies, &[premise, conclusion], SortId::BOOL))
        }
        (Op::Add, _) if t.sort(term) == SortId::INT => {
            let form = Linear::difference(t, term, TermId::ZERO);
            let side = |t: &mut Terms, form: Linear| {
                let monomials =
                    form.monomials.into_iter().filter(|own| own.1 > Int::ZERO).collect();
                Linear { monomials, constant: form.constant.max(Int::ZERO) }.into_term(t)
            };
            let sides = [side(t, form.clone()), side(t, form.times(&Int::NEG_ONE))];
            (sides[1] != TermId::ZERO).then(|| t.make(Op::Sub, &sides, SortId::INT))
        }
        _ => None,
    }
}

pub fn presented(t: &mut Terms, facts: &[Fact]) -> TermId {
    let (mut groups, mut parts) = (OrderedMap::<_, Vec<TermId>>::default(), Vec::new());
    for &Fact { guard, body } in facts {
        let both = bundle(t, &[guard, body]);
        groups.entry((points_of(t, both), guard)).or_default().push(body);
    }
    groups.sort_by(|a, _, b, _| a.0.len().cmp(&b.0.len()));
    for ((points, guard), bodies) in groups {
        let (summing, plain): (Vec<TermId>, Vec<TermId>) = bodies.into_iter().partition(|&own| {
            t.post_order(&[own], |_| true)
                .into_iter()
                .any(|part| matches!(t.op(part), Op::Total | Op::Finite))
        });
        let sums = (!summing.is_empty()).then(|| with_sums(t, &summing));
        for body in plain.into_iter().chain(sums) {
            let claim = match (guard, body) {
                (TermId::TRUE, _) => body,
                (_, TermId::FALSE) => t.not(guard),
                _ => t.make(Op::Implies, &[guard, body], SortId::BOOL),
            };
            parts.push(quantified(t, Op::Forall, &points, claim));
        }
    }
    let all = conjunction(t, &parts);
    t.rewrite(all, Terms::make, as_written)
}
