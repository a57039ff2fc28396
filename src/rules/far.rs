//! A point that is none of the named ones. A sort need not have one, so the rule says when it does.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::Lemma;
use super::lemma::is_point;
use super::note::Note;
use super::parts::{Side, Sum};
use super::sum::Lane;
use crate::term::{Size, SortId, TermId, Terms};

/// What is asked of a new point.
pub struct Far<'a> {
    pub sort: SortId,
    /// It lies on this side of all of `passed`, which are integers.
    pub side: Side,
    pub passed: &'a [TermId],
    /// It is none of these.
    pub avoided: &'a [TermId],
    pub lane: Option<Lane>,
    /// Reads, each with its variable. The sparse ones are to be zero at the point.
    pub cells: &'a [(TermId, TermId)],
    /// The totals whose summands are to be zero there, if they exist.
    pub totals: &'a [Sum],
    /// The position of one that is to have a summand there instead. The lemma then applies if it does not exist.
    pub endless: Option<usize>,
}

/// The lemma, and its new point.
pub fn far(t: &mut Terms, facts: &Abstraction, wanted: &Far) -> Option<(Lemma, TermId)> {
    let Far { sort, side, passed, avoided, lane, endless, .. } = *wanted;
    let is_placed = side != Side::Either || lane.is_some();
    let is_well_sorted = passed.iter().chain(avoided).all(|&point| is_point(t, point, sort))
        && (sort == SortId::INT || passed.is_empty() && lane.is_none());
    // The summands of an endless total may all lie on one side, or in one lane.
    if !is_well_sorted || endless.is_some_and(|total| is_placed || total >= wanted.totals.len()) {
        return None;
    }
    let point = t.fresh_constant("far", sort);
    let below: Vec<TermId> = passed.iter().map(|&cut| t.lt(point, cut)).collect();
    let above: Vec<TermId> = passed.iter().map(|&cut| t.lt(cut, point)).collect();
    let sides = [t.and(&below), t.and(&above)];
    let mut claims = vec![match side {
        Side::Below => sides[0],
        Side::Above => sides[1],
        Side::Either => t.or(&sides),
    }];
    claims.extend(avoided.iter().map(|&named| t.differ(point, named)));
    claims.extend(lane.map(|lane| lane.holds(t, point)));
    let mut premise = TermId::TRUE;
    if t.size(sort) == Size::Infinite || endless.is_some() {
        claims.extend(vanishing(t, facts, wanted, point)?);
        premise = endless.map_or(premise, |total| t.not(wanted.totals[total].finite));
    } else if !matches!(t.size(sort), Size::Finite(size) if size > avoided.len().into()) {
        let x = t.variable(sort, &[]);
        let others: Vec<TermId> = avoided.iter().map(|&named| t.differ(x, named)).collect();
        let other = t.and(&others);
        premise = t.exists(&[x], other);
    }
    let lemma = Lemma::new(Basis::Far, premise, t.and(&claims));
    let note = || {
        let cells = wanted.cells.iter().filter(|&&(cell, x)| facts.is_sparse_at(t, cell, x));
        let (cells, totals) = (cells.map(|&(cell, _)| cell).collect(), wanted.totals.to_vec());
        let (passed, avoided) = (passed.to_vec(), avoided.to_vec());
        Note::Far { point, side, passed, avoided, cells, totals, endless }
    };
    Some((lemma.noting(facts.keeps_notes() && lane.is_none(), note), point))
}

/// What is non-zero at finitely many points is zero at a point chosen among infinitely many.
fn vanishing(
    t: &mut Terms,
    facts: &Abstraction,
    wanted: &Far,
    point: TermId,
) -> Option<Vec<TermId>> {
    let mut claims = Vec::new();
    for &(cell, x) in wanted.cells {
        if facts.is_sparse_at(t, cell, x) && t.sort(x) == wanted.sort {
            let cell = t.instantiate(cell, &[(x, point)]);
            claims.push(t.eq(cell, t.zero_like(cell)));
        }
    }
    for (at, total) in wanted.totals.iter().enumerate() {
        (t.sort(total.x) == wanted.sort).then_some(())?;
        let summand = t.instantiate(total.summand, &[(total.x, point)]);
        let zero = t.eq(summand, TermId::ZERO);
        claims.push(if wanted.endless == Some(at) {
            t.not(zero)
        } else {
            t.implies(total.finite, zero)
        });
    }
    Some(claims)
}
