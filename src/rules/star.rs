//! Rules about stars. One that holds is a sparse set of summands, with a total for each coordinate; and a
//! sum of vectors that satisfy the predicate is in the star.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::Lemma;
use super::lemma::is_point;
use super::note::Note;
use crate::lower::{Key, Lowering};
use crate::simplify::Guard;
use crate::term::{Op, SortId, SymbolId, TermId, Terms};

/// `atom` says that `targets` is a sum of vectors that satisfy `predicate`, a curried lambda.
#[derive(Clone, Debug)]
pub struct Star {
    pub atom: TermId,
    pub predicate: TermId,
    pub targets: Vec<TermId>,
    /// The summands are the points of a sparse set, and these terms give their coordinates.
    pub present: SymbolId,
    pub entries: Vec<TermId>,
    /// That a point is absent or satisfies the predicate.
    pub summand: TermId,
}

impl Star {
    pub fn of(t: &mut Terms, lowering: &mut Lowering, atom: TermId) -> Option<Star> {
        let form = lowering.form(atom).filter(|&form| t.op(form) == Op::Star)?;
        let (predicate, targets) = (t.args(form)[0], t.args(form)[1..].to_vec());
        let (z, names) = (t.variable(SortId::INT, &[]), &mut lowering.names);
        let present = names.symbol(t, Key::Present(form), &[SortId::INT], SortId::BOOL);
        let variables: Vec<TermId> =
            (1..=targets.len() as u32).map(|n| t.numbered_variable(SortId::INT, n)).collect();
        let body = t.beta(predicate, &variables);
        let (body, mut entries) = solve_equations(t, body, &variables);
        let mut cells = Vec::new();
        for (position, &variable) in variables.iter().enumerate() {
            let column = names.symbol(t, Key::Entry(form, position), &[SortId::INT], SortId::INT);
            cells.push((variable, t.app(column, &[z])));
        }
        let (here, body) = (t.app(present, &[z]), t.instantiate(body, &cells));
        for entry in &mut entries {
            let own = t.instantiate(*entry, &cells);
            *entry = t.when(here, own);
        }
        Some(Star { atom, predicate, targets, present, entries, summand: t.implies(here, body) })
    }
}

impl Abstraction {
    pub fn star(&mut self, t: &mut Terms, atom: TermId) -> Option<Star> {
        Star::of(t, &mut self.lowering, atom)
    }
}

/// Eliminates the variables that conjuncts of `body` define. Gives what is left of it, and each variable
/// in terms of the remaining ones, which can then be varied freely.
fn solve_equations(t: &mut Terms, mut body: TermId, variables: &[TermId]) -> (TermId, Vec<TermId>) {
    let mut entries = variables.to_vec();
    for &variable in variables {
        for part in t.conjuncts(body) {
            if let Some(Guard::Is(value)) = t.guard_on(variable, part) {
                entries
                    .iter_mut()
                    .chain([&mut body])
                    .for_each(|term| *term = t.instantiate(*term, &[(variable, value)]));
                break;
            }
        }
    }
    (body, entries)
}

/// `star → y = Σz ∈ Z. x(z) ∧ ∀z ∈ Z. p(x(z))`.
pub fn decomposition(t: &mut Terms, facts: &mut Abstraction, atom: TermId) -> Option<Lemma> {
    let (star, z) = (facts.star(t, atom)?, t.variable(SortId::INT, &[]));
    let mut parts = vec![t.forall(&[z], star.summand)];
    for (entry, target) in star.entries.into_iter().zip(star.targets) {
        let total = facts.lowering.total(t, z, None, entry).value;
        parts.push(t.eq(total, target));
    }
    Some(
        Lemma::new(Basis::Star, atom, t.and(&parts))
            .noting(facts.keeps_notes(), || Note::Decomposition(atom)),
    )
}

/// One way to reach the targets of a star from some summands.
pub struct Way {
    /// How often each summand is taken.
    pub times: Vec<TermId>,
    /// Whether what they leave is one more summand. Otherwise they must leave nothing.
    pub has_last: bool,
}

/// `¬star → ¬(p(summands) ∧ some way reaches the targets)`.
pub fn star(
    t: &mut Terms,
    facts: &Abstraction,
    atom: TermId,
    summands: &[Vec<TermId>],
    ways: &[Way],
) -> Option<Lemma> {
    let form = facts.form(atom).filter(|&form| t.op(form) == Op::Star)?;
    let (predicate, targets) = (t.args(form)[0], t.args(form)[1..].to_vec());
    let fits = |terms: &[TermId], length: usize| {
        terms.len() == length && terms.iter().all(|&term| is_point(t, term, SortId::INT))
    };
    if !summands.iter().all(|summand| fits(summand, targets.len()))
        || !ways.iter().all(|way| fits(&way.times, summands.len()))
    {
        return None;
    }
    let (mut reached, mut sums) = (Vec::new(), Vec::new());
    for way in ways {
        let mut left = Vec::new();
        for (at, &target) in targets.iter().enumerate() {
            let taken: Vec<TermId> = summands
                .iter()
                .zip(&way.times)
                .map(|(summand, &times)| t.product(times, summand[at]))
                .collect();
            let taken = t.sum(&taken);
            left.push(t.minus(target, taken));
        }
        let mut conditions: Vec<TermId> =
            way.times.iter().map(|&times| t.le(TermId::ZERO, times)).collect();
        let taken = summands.iter().zip(&way.times).map(|(own, &times)| (times, own));
        let taken = taken.chain(way.has_last.then_some((TermId::ONE, &left)));
        sums.push(taken.flat_map(|(times, own)| [&[times], &own[..]].concat()).collect());
        if way.has_last {
            conditions.push(t.beta(predicate, &left));
        } else {
            conditions.extend(left.into_iter().map(|entry| t.eq(entry, TermId::ZERO)));
        }
        reached.push(t.and(&conditions));
    }
    let mut conditions = vec![t.or(&reached)];
    conditions.extend(summands.iter().map(|summand| t.beta(predicate, summand)));
    let all = t.and(&conditions);
    Some(
        Lemma::new(Basis::Star, t.not(atom), t.not(all))
            .noting(facts.keeps_notes(), || Note::Star(atom, sums)),
    )
}
