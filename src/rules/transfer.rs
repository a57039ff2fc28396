//! The rule that carries totals across an equation or an inclusion, whose sides are sums of any length.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::{Lemma, is_over};
use super::note::Note;
use crate::lower::Summed;
use crate::term::{Int, Linear, Op, SortId, TermId, Terms};

/// `A → Σy. h(y) l(y) = Σy. h(y) r(y)`, where `A` is `∀y. l(y) = r(y)` and `h` is `weight`; likewise for
/// `<=` when `h >= 0`.
pub fn transfer(
    t: &mut Terms,
    facts: &mut Abstraction,
    atom: TermId,
    weight: TermId,
) -> Option<Lemma> {
    let (variables, body) = facts.universal(t, atom)?;
    let &[y] = &variables[..] else { return None };
    let (is_equation, sides) = match (t.op(body), t.args(body)) {
        (op @ (Op::Eq | Op::Le), &[a, b]) => (op == Op::Eq, [a, b]),
        (Op::Or, &[a, b] | &[b, a]) if t.op(a) == Op::Not => (false, [t.args(a)[0], b]),
        _ => return None,
    };
    let sides = match t.sort(sides[0]) {
        SortId::INT => sides,
        SortId::BOOL => sides.map(|side| t.indicator(side)),
        _ => return None,
    };
    if t.sort(weight) != SortId::INT
        || !is_over(t, weight, y)
        || !is_equation && !facts.is_natural(t, weight)
    {
        return None;
    }
    let [left, right] = sides.map(|side| weighted_sum(t, facts, y, side, weight));
    let both = t.and(&[left.finite, right.finite]);
    let compared =
        if is_equation { t.eq(left.value, right.value) } else { t.le(left.value, right.value) };
    let mut conclusion = t.implies(both, compared);
    // A sum of parts may exist where the totals of the parts do not.
    if is_equation && weight == TermId::ONE && !sides.iter().any(|&side| has_parts(t, side)) {
        let alike = t.eq(left.finite, right.finite);
        conclusion = t.and(&[conclusion, alike]);
    }
    Some(
        Lemma::new(Basis::Transfer, atom, conclusion)
            .noting(facts.keeps_notes(), || Note::Transfer(atom, sides, weight)),
    )
}

fn has_parts(t: &Terms, count: TermId) -> bool {
    t.op(count) == Op::Add && !t.is_closed(count)
}

/// `Σy. weight(y) · count(y)`, and a condition under which that is what the term means.
fn weighted_sum(
    t: &mut Terms,
    facts: &mut Abstraction,
    y: TermId,
    count: TermId,
    weight: TermId,
) -> Summed {
    let mut monomials = vec![(count, Int::ONE)];
    if has_parts(t, count) {
        let form = Linear::difference(t, count, TermId::ZERO);
        monomials = form.monomials;
        monomials.extend((!form.constant.is_zero()).then_some((TermId::ONE, form.constant)));
    }
    let (mut parts, mut finite) = (Vec::new(), Vec::new());
    for (part, factor) in monomials {
        let value = if let (Op::App(symbol), true) = (t.op(part), t.args(part) == [y])
            && let Some(&image) = facts.images.get(&symbol)
        {
            let at_key = t.instantiate(weight, &[(y, image.key)]);
            let summand = t.product(image.weight, at_key);
            facts.lowering.total_of(t, image.x, summand).value
        } else {
            let summand = t.product(part, weight);
            let total = facts.lowering.total(t, y, None, summand);
            finite.push(total.finite);
            total.value
        };
        parts.push((factor, value));
    }
    Summed { value: t.combination(parts), finite: t.and(&finite) }
}
