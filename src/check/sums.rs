//! The rules about totals and stars, which have any number of parts.

use super::step::{Rule, Shown, Step, formula, implies, not, opened};
use super::unfold::{Unfolder, is_number};
use crate::term::{Family, Int, Op, SortId, SortKind, TermId, Terms, deep};

fn apply(t: &mut Terms, op: Op, args: &[TermId]) -> Shown {
    t.apply(op, Family::Any, args).or(Err("terms of other sorts"))
}

/// The summand of a total at a point, and that the total exists.
fn total_at(t: &mut Terms, total: TermId, point: TermId) -> Shown<(TermId, TermId)> {
    if t.op(total) != Op::Total {
        return Err("a total");
    }
    let parts = t.args(total).to_vec();
    Ok((opened(t, total, &[point])?, formula(t, Op::Finite, &parts)))
}

fn is_none_of(t: &mut Terms, point: TermId, others: &[TermId]) -> Shown {
    if others.iter().any(|&other| t.sort(other) != t.sort(point)) {
        return Err("points of the sort that is summed over");
    }
    let same = Vec::from_iter(others.iter().map(|&other| formula(t, Op::Eq, &[point, other])));
    let any = formula(t, Op::Or, &same);
    Ok(not(t, any))
}

/// A linear combination of totals, with each summand at a point in the place of its total.
struct Combination<'a> {
    unfolder: &'a mut Unfolder,
    point: TermId,
    /// That each total exists, and whether its factor is known not to be zero.
    totals: Vec<(TermId, bool)>,
}

const MOST_TOTALS: usize = 10_000;

impl Combination<'_> {
    fn summand(&mut self, t: &mut Terms, term: TermId, counts: bool) -> Shown {
        let top = self.unfolder.top(t, term);
        let (op, mut args) = (t.op(top), t.args(top).to_vec());
        match (op, &mut args[..]) {
            _ if self.totals.len() > MOST_TOTALS => return Err("fewer totals"),
            (Op::Add | Op::Sub | Op::Neg, parts) => {
                for part in parts {
                    *part = deep(|| self.summand(t, *part, counts))?;
                }
            }
            (Op::Mul, [factor, part]) => {
                let is_literal = t.as_int(*factor).is_some_and(|own| !own.is_zero());
                *part = deep(|| self.summand(t, *part, counts && is_literal))?;
            }
            _ => {
                let (summand, exists) = total_at(t, top, self.point)?;
                self.totals.push((exists, counts));
                return Ok(summand);
            }
        }
        Ok(t.make(op, &args, t.sort(top)))
    }
}

/// What a combination of totals has apart from some points, one more point has too: it is negative, or not
/// zero, or no multiple of a number.
pub fn linear(t: &mut Terms, unfolder: &mut Unfolder, step: &Step) -> Shown {
    let &[witness] = &step.witnesses[..] else { return Err("one witness") };
    let (whole, modulus) = match (&step.rule, t.op(step.subject), t.args(step.subject)) {
        (Rule::Residue, Op::Mod, &[whole, modulus]) if t.as_int(modulus) > Some(&Int::ZERO) => {
            (whole, Some(modulus))
        }
        (Rule::Residue, ..) => return Err("a remainder by a positive numeral"),
        _ if is_number(t, t.sort(step.subject)) => (step.subject, None),
        _ => return Err("a combination of totals"),
    };
    let mut at = |t: &mut Terms, point: TermId| {
        let mut combination = Combination { unfolder, point, totals: Vec::new() };
        combination.summand(t, whole, true).map(|summand| (summand, combination.totals))
    };
    let (zero, mut parts) = (t.zero_of(t.sort(whole)), vec![whole]);
    let is_apart = is_none_of(t, witness, &step.at)?;
    for (position, &point) in step.at.iter().enumerate() {
        let cases = [is_none_of(t, point, &step.at[..position])?, at(t, point)?.0, zero];
        parts.push(apply(t, Op::Ite, &cases)?);
    }
    let rest = if parts.len() == 1 { whole } else { apply(t, Op::Sub, &parts)? };
    let (own, totals) = at(t, witness)?;
    let is_odd = |t: &mut Terms, value: TermId| match modulus {
        _ if step.rule == Rule::Bound => apply(t, Op::Lt, &[value, zero]),
        Some(by) => {
            apply(t, Op::Mod, &[value, by]).and_then(|r| apply(t, Op::Distinct, &[r, zero]))
        }
        None => apply(t, Op::Distinct, &[value, zero]),
    };
    let (found, exist) =
        ([is_apart, is_odd(t, own)?], Vec::from_iter(totals.iter().map(|own| own.0)));
    let mut causes = vec![[&exist[..], &[is_odd(t, rest)?]].concat()];
    // Where the summands cancel, one total cannot be the only one without an end.
    for at in (0..totals.len()).filter(|&at| step.rule == Rule::Balance && totals[at].1) {
        causes.push([&exist[..at], &exist[at + 1..], &[not(t, exist[at])]].concat());
    }
    let causes = Vec::from_iter(causes.iter().map(|parts| formula(t, Op::And, parts)));
    let cause = formula(t, Op::Or, &causes);
    Ok(implies(t, &[cause], &found))
}

/// A total without an end has a summand beyond any points, and beyond those of any totals that end.
pub fn far(t: &mut Terms, unfolder: &mut Unfolder, step: &Step) -> Shown {
    let &[witness] = &step.witnesses[..] else { return Err("one witness") };
    let mut vanishes = |t: &mut Terms, total: TermId| {
        let top = unfolder.top(t, total);
        let (summand, exists) = total_at(t, top, witness)?;
        // Naming the total brings what laws say of it.
        let named = formula(t, Op::Eq, &[total, total]);
        let sides = [summand, t.zero_of(t.sort(summand))];
        Ok::<_, &str>(([exists, named], formula(t, Op::Eq, &sides)))
    };
    let ([ends, _], is_zero) = vanishes(t, step.subject)?;
    let mut claims = vec![not(t, is_zero), is_none_of(t, witness, &step.at)?];
    for &total in &step.zero {
        let (exists, is_zero) = vanishes(t, total)?;
        claims.push(implies(t, &exists, &[is_zero]));
    }
    let endless = not(t, ends);
    Ok(implies(t, &[endless], &claims))
}

fn star_parts(t: &Terms, star: TermId) -> Shown<(TermId, Vec<TermId>)> {
    let parts = t.args(star).split_first().filter(|_| t.op(star) == Op::Star);
    parts.map(|(&predicate, targets)| (predicate, targets.to_vec())).ok_or("an `int.star-contains`")
}

/// A vector in a star is a sum over a set of places, with an array for each coordinate.
pub fn decompose(t: &mut Terms, star: TermId, witnesses: &[TermId]) -> Shown {
    let (predicate, targets) = star_parts(t, star)?;
    let is_column =
        |&own: &TermId| t.kind(t.sort(own)) == SortKind::Array(SortId::INT, SortId::INT);
    let Some((&places, columns)) = witnesses.split_first().filter(|&(&places, columns)| {
        t.kind(t.sort(places)) == SortKind::Set(SortId::INT)
            && columns.len() == targets.len()
            && columns.iter().all(is_column)
    }) else {
        return Err("a set of integers, and an array for each coordinate");
    };
    let z = t.make(Op::Var(0), &[], SortId::INT);
    let vector = Vec::from_iter(columns.iter().map(|&column| t.select(column, z)));
    let fits = apply(t, Op::Select, &[&[predicate], &vector[..]].concat())?;
    let fits = t.lambda(&[z], fits);
    let mut claims = vec![apply(t, Op::All, &[fits, places])?];
    for (&column, target) in columns.iter().zip(targets) {
        let total = apply(t, Op::Sum, &[column, places])?;
        claims.push(formula(t, Op::Eq, &[target, total]));
    }
    Ok(implies(t, &[star], &claims))
}

/// A sum of vectors that satisfy the predicate is in the star. Each follows how often it is taken.
pub fn combine(t: &mut Terms, star: TermId, at: &[TermId]) -> Shown {
    let (predicate, targets) = star_parts(t, star)?;
    let vectors = at.chunks_exact(targets.len() + 1);
    if !vectors.remainder().is_empty() || at.iter().any(|&own| t.sort(own) != SortId::INT) {
        return Err("an integer and a vector for each summand");
    }
    let (mut premises, mut sums) = (Vec::new(), vec![vec![TermId::ZERO]; targets.len()]);
    for vector in vectors {
        premises.push(apply(t, Op::Le, &[TermId::ZERO, vector[0]])?);
        premises.push(apply(t, Op::Select, &[&[predicate], &vector[1..]].concat())?);
        for (sum, &entry) in sums.iter_mut().zip(&vector[1..]) {
            sum.push(apply(t, Op::Mul, &[vector[0], entry])?);
        }
    }
    for (sum, target) in sums.into_iter().zip(targets) {
        let sum = apply(t, Op::Add, &sum)?;
        premises.push(formula(t, Op::Eq, &[target, sum]));
    }
    Ok(implies(t, &premises, &[star]))
}
