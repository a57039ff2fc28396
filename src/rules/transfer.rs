//! Rules that carry totals across equations and inclusions.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::{Lemma, is_over, is_point};
use super::note::Note;
use crate::lower::{Owner, Summed, confined};
use crate::simplify::Guard;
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

/// Two cells that a universal makes equal between some bounds.
pub struct Slices {
    atom: TermId,
    cells: [TermId; 2],
    lo: Option<TermId>,
    hi: Option<TermId>,
}

impl Slices {
    /// The slices of a universal that says two arrays agree on a range, or outside one.
    pub fn of(t: &mut Terms, facts: &Abstraction, atom: TermId) -> Option<Vec<Slices>> {
        let x = t.variable(SortId::INT, &[]);
        let (_, body) = facts.universal(t, atom).filter(|(variables, _)| *variables == [x])?;
        let (mut cells, mut lo, mut hi, mut exempt) = (None, None, None, None);
        for part in t.disjuncts(body) {
            match (t.guard_on(x, part), t.op(part), t.args(part)) {
                (Some(Guard::Below(cut)), ..) if lo.is_none() => lo = Some(cut),
                (Some(Guard::AtLeast(cut)), ..) if hi.is_none() => hi = Some(cut),
                (None, Op::And | Op::Not, _) if exempt.is_none() => {
                    let bounds = t.conjuncts_of_disjunct(part);
                    let inside = t.and(&bounds);
                    exempt = Some(t.indicator(inside));
                }
                (None, Op::Eq, &[a, b]) if cells.is_none() => cells = Some([a, b]),
                _ => return None,
            }
        }
        let is_cell = |&cell: &TermId| match t.op(cell) {
            // What a handle holds is a copy that no total reads.
            Op::App(symbol) => {
                t.args(cell).last() == Some(&x)
                    && !matches!(facts.names.owner(symbol), Owner::Handle(_))
            }
            _ => false,
        };
        let cells = cells.filter(|cells| cells.iter().all(is_cell))?;
        let between = |lo: Option<TermId>, hi: Option<TermId>| Slices { atom, cells, lo, hi };
        let Some(exempt) = exempt else { return Some(vec![between(lo, hi)]) };
        let ((from, to), _) = confined(t, x, exempt).filter(|&(_, inner)| inner == TermId::ONE)?;
        let (left, right) =
            (hi.map_or(from, |hi| t.lesser_of(hi, from)), lo.map_or(to, |lo| t.greater_of(lo, to)));
        Some(vec![between(lo, Some(left)), between(Some(right), hi)])
    }

    /// A summand with the cell of one side, 0 or 1, in the place of the other's.
    pub fn mirrored(&self, t: &mut Terms, summand: TermId, side: usize) -> TermId {
        t.rewrite_open(summand, |_, part| {
            (part == self.cells[side]).then_some(self.cells[1 - side])
        })
    }

    /// The prefix sums of a summand and of its mirror image keep their distance from one bound of the
    /// slices to each of `cuts` that lies between the bounds.
    pub fn equal_totals(
        &self,
        t: &mut Terms,
        facts: &mut Abstraction,
        summand: TermId,
        side: usize,
        cuts: &[TermId],
    ) -> Option<Lemma> {
        let (x, start) =
            (t.variable(SortId::INT, &[]), self.lo.or(self.hi).or(cuts.first().copied())?);
        if t.sort(summand) != SortId::INT
            || !is_over(t, summand, x)
            || !cuts.iter().all(|&cut| is_point(t, cut, SortId::INT))
        {
            return None;
        }
        let mirrored = self.mirrored(t, summand, side);
        let mut lead = |t: &mut Terms, cut: TermId| {
            let [own, other] = [summand, mirrored].map(|each| facts.lowering.prefix(t, each, cut));
            t.minus(own, other)
        };
        let (first, mut claims) = (lead(t, start), Vec::new());
        for &cut in cuts {
            let mut conditions = vec![self.atom];
            conditions.extend(self.lo.map(|lo| t.le(lo, cut)));
            conditions.extend(self.hi.map(|hi| t.le(cut, hi)));
            let (premise, here) = (t.and(&conditions), lead(t, cut));
            let same = t.eq(first, here);
            claims.push(t.implies(premise, same));
        }
        let claims = t.and(&claims);
        Some(
            Lemma::remark(t, Basis::Slice, TermId::TRUE, claims)
                .noting(facts.keeps_notes(), || {
                    Note::Slices(self.atom, [summand, mirrored], start, cuts.to_vec())
                }),
        )
    }
}
