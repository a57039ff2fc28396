//! Stars that must be false. A true star is a domain with totals. A false one is refuted by finding
//! the sum after all, and the lemma covers every vector that the same summands reach.

use super::Check;
use super::total::primitive;
use crate::lower::{Basis, Star};
use crate::model::literal;
use crate::term::{Int, Op, Rational, SortId, TermId, Terms};

const PATIENCE: usize = 6;
const FEW_COPIES: u32 = 3;

/// Summands with their multiplicities.
pub type Decomposition = [(Vec<Int>, Int)];

impl Check<'_> {
    /// Each star that the candidate denies, with a formula that has the candidate's values in place of
    /// its parameters and targets.
    pub fn denied_stars(&mut self) -> Vec<(Star, TermId)> {
        let mut denied = Vec::new();
        for star in self.lowering.kernel.stars.values().filter(|star| star.denied) {
            if self.candidate.holds(self.t, star.atom) {
                continue;
            }
            let variables: Vec<TermId> =
                star.targets.iter().map(|_| self.t.fresh_variable(SortId::INT)).collect();
            let body = self.t.beta(star.predicate, &variables);
            let mut fill = |t: &mut Terms, term: TermId| {
                t.rewrite_open(term, |t, part| {
                    let value = t.is_closed(part).then(|| self.candidate.value(t, part))?;
                    Some(literal(t, &value, t.sort(part)))
                })
            };
            let body = fill(self.t, body);
            let mut args = vec![self.t.lambda(&variables, body)];
            args.extend(star.targets.iter().map(|&target| fill(self.t, target)));
            denied.push((star.clone(), self.t.make(Op::Star, &args, SortId::BOOL)));
        }
        denied
    }

    /// Returns whether the lemma is news.
    pub fn affirm_star(&mut self, star: &Star, summands: &Decomposition) -> bool {
        let t = &mut *self.t;
        let mut multipliers: Vec<TermId> =
            summands.iter().map(|(_, times)| t.int(times.clone())).collect();
        let inverse = left_inverse(summands, star.targets.len());
        let less = |t: &mut Terms, multipliers: &[TermId], at: usize| {
            let parts =
                summands.iter().zip(multipliers).map(|((vector, _), &times)| (-&vector[at], times));
            t.combination(parts.chain([(Int::ONE, star.targets[at])]))
        };
        // The independent summands take up what the others, as often as they are now, leave.
        inverse.iter().for_each(|&(summand, _)| multipliers[summand] = TermId::ZERO);
        let left: Vec<TermId> =
            (0..star.targets.len()).map(|at| less(t, &multipliers, at)).collect();
        for (summand, mut form) in inverse {
            form.push(Rational::ONE);
            let mut form = primitive(&form);
            let divisor = t.int(form.pop().unwrap_or(Int::ONE));
            let scaled = t.combination(form.into_iter().zip(left.iter().copied()));
            multipliers[summand] = t.simplify(Op::Div, &[scaled, divisor], SortId::INT);
        }
        let mut conditions: Vec<TermId> =
            multipliers.iter().map(|&times| t.le(TermId::ZERO, times)).collect();
        for at in 0..star.targets.len() {
            let remainder = less(t, &multipliers, at);
            conditions.push(t.eq(remainder, TermId::ZERO));
        }
        let reached = t.and(&conditions);
        // Or else one summand alone takes up the difference, beside the others or a few copies.
        // Divisions are hard on the engine, so they wait until the other ways have not sufficed.
        let affirmed = self.memory.affirmed.entry(star.atom).or_default();
        *affirmed += 1;
        let divides =
            t.post_order(&[reached], |_| true).into_iter().any(|part| t.op(part) == Op::Div);
        let mut ways = if divides && *affirmed <= PATIENCE { Vec::new() } else { vec![reached] };
        let mut multipliers: Vec<TermId> =
            summands.iter().map(|(_, times)| t.int(times.clone())).collect();
        for summand in 0..summands.len() {
            let all = multipliers[summand];
            multipliers[summand] = t.offset(all, -1);
            let last: Vec<TermId> =
                (0..star.targets.len()).map(|at| less(t, &multipliers, at)).collect();
            ways.push(t.beta(star.predicate, &last));
            multipliers[summand] = all;
            for times in (1..=FEW_COPIES).map(Int::from) {
                let less_copies = |(entry, &target): (&Int, &TermId)| {
                    t.combination([(Int::ONE, target), (-entry * &times, TermId::ONE)])
                };
                let last: Vec<TermId> =
                    summands[summand].0.iter().zip(&star.targets).map(less_copies).collect();
                ways.push(t.beta(star.predicate, &last));
            }
        }
        let mut conditions = vec![t.or(&ways)];
        for (vector, _) in summands {
            let vector: Vec<TermId> = vector.iter().map(|entry| t.int(entry.clone())).collect();
            conditions.push(t.beta(star.predicate, &vector));
        }
        let all = t.and(&conditions);
        let (denied, refuted) = (t.not(star.atom), t.not(all));
        self.lowering.learn(t, Basis::Star, denied, refuted)
    }
}

/// A largest independent set of the summands, each with the linear form that gives its multiplier.
fn left_inverse(summands: &Decomposition, dimension: usize) -> Vec<(usize, Vec<Rational>)> {
    let row = |at: usize| {
        let unit = (0..dimension).map(|other| Int::from(other == at));
        summands
            .iter()
            .map(|(vector, _)| vector[at].clone())
            .chain(unit)
            .map(Rational::from)
            .collect()
    };
    let (mut rows, mut pivots): (Vec<Vec<Rational>>, Vec<usize>) =
        ((0..dimension).map(row).collect(), Vec::new());
    for column in 0..summands.len() {
        let Some(found) = (pivots.len()..dimension).find(|&at| !rows[at][column].is_zero()) else {
            continue;
        };
        rows.swap(pivots.len(), found);
        let pivot: Vec<Rational> =
            rows[pivots.len()].iter().map(|entry| entry / &rows[pivots.len()][column]).collect();
        for row in &mut rows {
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, part)| *entry -= &factor * part);
        }
        rows[pivots.len()] = pivot;
        pivots.push(column);
    }
    pivots
        .into_iter()
        .zip(rows)
        .map(|(column, row)| (column, row[summands.len()..].to_vec()))
        .collect()
}
