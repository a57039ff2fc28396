//! The rule for stars that are denied: a sum of vectors that satisfy the predicate is in the star.

use super::abstraction::Abstraction;
use super::lemma::Lemma;
use super::lemma::is_point;
use crate::lower::Basis;
use crate::term::{SortId, TermId, Terms};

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
    let star = facts.kernel.stars.get(&atom)?;
    let fits = |terms: &[TermId], length: usize| {
        terms.len() == length && terms.iter().all(|&term| is_point(t, term, SortId::INT))
    };
    if !summands.iter().all(|summand| fits(summand, star.targets.len()))
        || !ways.iter().all(|way| fits(&way.times, summands.len()))
    {
        return None;
    }
    let mut reached = Vec::new();
    for way in ways {
        let mut left = Vec::new();
        for (at, &target) in star.targets.iter().enumerate() {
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
        if way.has_last {
            conditions.push(t.beta(star.predicate, &left));
        } else {
            conditions.extend(left.into_iter().map(|entry| t.eq(entry, TermId::ZERO)));
        }
        reached.push(t.and(&conditions));
    }
    let mut conditions = vec![t.or(&reached)];
    conditions.extend(summands.iter().map(|summand| t.beta(star.predicate, summand)));
    let all = t.and(&conditions);
    Some(Lemma::new(Basis::Star, t.not(atom), t.not(all)))
}
