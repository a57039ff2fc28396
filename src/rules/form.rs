//! Rules that say what the constant for a form means.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::{Lemma, is_point};
use super::note::{Note, Weighed};
use super::parts::Sum;
use crate::lower::{Key, Role};
use crate::term::{Op, SortId, TermId, Terms};

/// `A → φ(points)`, where `A` stands for the universal `∀x. φ(x)`.
pub fn instance(
    t: &mut Terms,
    facts: &Abstraction,
    atom: TermId,
    points: &[TermId],
) -> Option<Lemma> {
    let (variables, body) = facts.universal(t, atom)?;
    let pairs = Vec::from_iter(variables.iter().copied().zip(points.iter().copied()));
    let fits = pairs.len() == variables.len()
        && pairs.iter().all(|&(x, point)| is_point(t, point, t.sort(x)));
    fits.then(|| {
        Lemma::new(Basis::Instance, atom, t.instantiate(body, &pairs))
            .noting(facts.keeps_notes(), || Note::Instance(atom, points.to_vec()))
    })
}

/// `¬A → ¬φ(w)`, and `w`. It is a least counterexample, so `φ` holds just below it; that is said for the
/// variables at the positions `inductive`.
pub fn witness(
    t: &mut Terms,
    facts: &mut Abstraction,
    (atom, role): (TermId, Role),
    inductive: &[usize],
) -> Option<(Lemma, Vec<TermId>)> {
    let ((variables, body), form) = (facts.universal(t, atom)?, facts.form(atom)?);
    let mut pairs = Vec::new();
    for (position, x) in variables.into_iter().enumerate() {
        let key = Key::Witness(form, position, role);
        pairs.push((x, facts.lowering.names.constant(t, key, t.sort(x))));
    }
    let holds = t.instantiate(body, &pairs);
    let mut claims = vec![t.not(holds)];
    for &position in inductive {
        for (exists, smaller) in just_below(t, pairs.get(position)?.1) {
            let mut pairs = pairs.clone();
            pairs[position].1 = smaller;
            let holds = t.instantiate(body, &pairs);
            claims.push(t.implies(exists, holds));
        }
    }
    let witnesses: Vec<TermId> = pairs.into_iter().map(|(_, witness)| witness).collect();
    Some((
        Lemma::new(Basis::Witness, t.not(atom), t.and(&claims)).noting(facts.keeps_notes(), || {
            Note::Witness(atom, witnesses.clone(), !inductive.is_empty())
        }),
        witnesses,
    ))
}

/// The values that are one step smaller, each with the condition under which it is.
fn just_below(t: &mut Terms, value: TermId) -> Vec<(TermId, TermId)> {
    let sort = t.sort(value);
    if sort == SortId::INT {
        return vec![(t.lt(TermId::ZERO, value), t.offset(value, -1))];
    }
    let constructors = t.datatype(sort).map(|datatype| datatype.constructors.clone());
    let mut smaller = Vec::new();
    for (constructor, number) in constructors.into_iter().flatten().zip(0..) {
        for (_, field) in constructor.fields.iter().zip(0..).filter(|(field, _)| field.sort == sort)
        {
            let fits = t.simplify(Op::Is(number), &[value], SortId::BOOL);
            smaller.push((fits, t.make(Op::Field(number, field), &[value], sort)));
        }
    }
    smaller
}

/// A universal implies the same with its searches as counts in images, or in pieces with fewer shifts.
pub fn restated(t: &mut Terms, facts: &mut Abstraction, atom: TermId) -> Option<Lemma> {
    let (variables, body) = facts.universal(t, atom)?;
    let formula = match variables[..] {
        [y] if let Some(body) = facts.lowering.with_images(t, y, body) => t.forall(&[y], body),
        _ => facts.lowering.shifted_universal(t, &variables, body)?,
    };
    Some(
        Lemma::new(Basis::Shift, atom, formula)
            .noting(facts.keeps_notes(), || Note::Restated(atom, formula)),
    )
}

/// What lowering chooses satisfies what it was chosen for: a least element, a handle.
pub fn choice(t: &mut Terms, facts: &Abstraction, chosen: TermId) -> Option<Lemma> {
    let form = facts.form(chosen)?;
    let (Op::Choice, &[variable, body]) = (t.op(form), t.args(form)) else { return None };
    Some(
        Lemma::fact(Basis::Choice, t.instantiate(body, &[(variable, chosen)]))
            .noting(facts.keeps_notes(), || Note::Choice(chosen)),
    )
}

/// A count or a length is not negative, and nor is a total whose summand visibly never is.
pub fn natural(t: &mut Terms, facts: &Abstraction, term: TermId) -> Option<Lemma> {
    let premise = match facts.total_behind(term) {
        Some(total) => facts.is_natural(t, total.summand).then_some(total.finite)?,
        None => facts.names.role_of(t, term).is_natural().then_some(TermId::TRUE)?,
    };
    let natural = is_point(t, term, SortId::INT).then(|| t.le(TermId::ZERO, term))?;
    let lemma = Lemma::remark(t, Basis::Natural, premise, natural);
    Some(lemma.noting(facts.keeps_notes(), || {
        Sum::of_total(t, facts, term).map_or(Note::Evident, |sum| {
            let whole = Weighed { parts: vec![(TermId::ONE, sum)], premises: Vec::new() };
            Note::Rest { whole, apart: Vec::new(), modulus: None, point: None, caps: Vec::new() }
        })
    }))
}

/// `image(y) = Σx. [key(x) = y] weight(x)`, for a ground count. Gives that total too.
pub fn count_in_image(
    t: &mut Terms,
    facts: &mut Abstraction,
    count: TermId,
) -> Option<(Lemma, TermId)> {
    let (Op::App(symbol), &[element]) = (t.op(count), t.args(count)) else { return None };
    let image = *facts.images.get(&symbol).filter(|_| t.is_closed(count))?;
    let total = t.instantiate(image.total, &[(image.y, element)]);
    let total = facts.ground(t, total);
    Some((
        Lemma::fact(Basis::Image, t.eq(count, total)).noting(facts.keeps_notes(), || Note::Evident),
        total,
    ))
}
