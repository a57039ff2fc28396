//! Stars that must be false. A true star is a domain with totals. A false one is refuted by finding
//! the sum after all, and the lemma covers every vector that the same summands reach.

use super::probe::primitive;
use super::round::Round;
use crate::rules::Star;
use crate::rules::{self, Way};
use crate::simplify::{Guard, extend_each};
use crate::term::{Int, Map, Op, Rational, SortId, TermId, Terms};
use crate::tuning::{FEW_COPIES, MOST_SMALL_VECTORS, SMALL_ENTRY, STAR_PATIENCE};

/// Summands with their multiplicities.
type Decomposition = [(Vec<Int>, Int)];

/// It remembers nothing beyond a check.
#[derive(Default)]
pub struct Stars {
    /// How often each was found to hold after all.
    affirmed: Map<TermId, usize>,
}

impl Stars {
    /// The stars that the candidate denies.
    pub fn denied(round: &mut Round) -> Vec<Star> {
        let Round { t, facts, candidate, .. } = round;
        facts
            .kernel
            .stars
            .values()
            .filter(|star| {
                facts.kernel.denied.contains(&star.atom) && !candidate.holds(t, star.atom)
            })
            .cloned()
            .collect()
    }

    /// Learns from a sum that the candidate denied. Returns whether that is news.
    pub fn affirm(&mut self, round: &mut Round, star: &Star, found: &Decomposition) -> bool {
        let affirmed = self.affirmed.entry(star.atom).or_default();
        *affirmed += 1;
        let is_news = *affirmed == 1 && affirm_with_small_summands(round, star);
        let t = &mut *round.t;
        let mut numbers =
            |vector: &[Int]| vector.iter().map(|entry| t.int(entry.clone())).collect();
        let summands: Vec<Vec<TermId>> = found.iter().map(|(vector, _)| numbers(vector)).collect();
        let times: Vec<TermId> = found.iter().map(|(_, times)| t.int(times.clone())).collect();
        // One summand alone may take up the difference, beside the others or a few copies of one.
        let mut ways = Vec::new();
        for summand in 0..found.len() {
            let with = |mut others: Vec<TermId>, own: TermId| {
                others[summand] = own;
                Way { times: others, has_last: true }
            };
            ways.push(with(times.clone(), t.offset(times[summand], -1)));
            ways.extend(
                (1..=FEW_COPIES).map(|copies| with(vec![TermId::ZERO; found.len()], t.int(copies))),
            );
        }
        let parametric = parametric_summands(round, star, &summands);
        let follows = parametric != summands
            && round.learn(|t, facts| rules::star(t, facts, star.atom, &parametric, &ways));
        // Divisions are hard on the engine, so they wait until the other ways have not sufficed.
        let solved = multipliers(round.t, star, found);
        let divides = divides(round.t, &solved);
        ways.extend(
            (!divides || *affirmed > STAR_PATIENCE)
                .then_some(Way { times: solved, has_last: false }),
        );
        round.learn(|t, facts| rules::star(t, facts, star.atom, &summands, &ways))
            | follows
            | is_news
    }
}

/// A summand that a search happens to find may be large, and then covers few targets. A few copies of a
/// smallest one, and one more of any size, often cover all, and so may the smallest as a basis.
/// Returns whether that is news.
fn affirm_with_small_summands(round: &mut Round, star: &Star) -> bool {
    let mut is_news = false;
    let mut vectors = vec![Vec::new()];
    for _ in &star.targets {
        vectors = extend_each(&vectors, &Vec::from_iter(-SMALL_ENTRY..=SMALL_ENTRY));
        vectors.sort_by_key(|vector| vector.iter().map(|entry| entry.abs()).sum::<i32>());
        vectors.truncate(MOST_SMALL_VECTORS);
    }
    let ways = Vec::from_iter(
        (1..=FEW_COPIES).map(|copies| Way { times: vec![round.t.int(copies)], has_last: true }),
    );
    let (mut summands, mut found) = (Vec::new(), Vec::new());
    for vector in vectors.into_iter().skip(1) {
        let summand = Vec::from_iter(vector.iter().map(|&entry| round.t.int(entry)));
        let fits = round.t.beta(star.predicate, &summand);
        if found.len() <= vector.len() && round.holds(fits) {
            is_news |= round.learn(|t, facts| {
                rules::star(t, facts, star.atom, std::slice::from_ref(&summand), &ways)
            });
            found.push((vector.into_iter().map(Int::from).collect(), Int::ZERO));
            summands.push(summand);
        }
    }
    let times = multipliers(round.t, star, &found);
    if !divides(round.t, &times) {
        is_news |= round.learn(|t, facts| {
            rules::star(t, facts, star.atom, &summands, &[Way { times, has_last: false }])
        });
    }
    is_news
}

fn divides(t: &Terms, terms: &[TermId]) -> bool {
    t.post_order(terms, |_| true).into_iter().any(|part| t.op(part) == Op::Div)
}

/// The summands, with a term in the place of each entry that the predicate holds to that term's value.
fn parametric_summands(
    round: &mut Round,
    star: &Star,
    summands: &[Vec<TermId>],
) -> Vec<Vec<TermId>> {
    let variables: Vec<TermId> =
        star.targets.iter().map(|_| round.t.fresh_variable(SortId::INT)).collect();
    let body = round.t.beta(star.predicate, &variables);
    let atoms = round.t.post_order(&[body], |part| !round.t.is_closed(part));
    let mut summands = summands.to_vec();
    for (at, &variable) in variables.iter().enumerate() {
        for &atom in &atoms {
            let bound = match round.t.guard_on(variable, atom) {
                Some(Guard::Is(bound) | Guard::AtLeast(bound)) => bound,
                Some(Guard::Below(end)) => round.t.offset(end, -1),
                None => continue,
            };
            if round.t.is_closed(bound) {
                let value = round.int(bound);
                let entries = summands.iter_mut().map(|summand| &mut summand[at]);
                entries
                    .filter(|entry| round.t.as_int(**entry) == Some(&value))
                    .for_each(|entry| *entry = bound);
            }
        }
    }
    summands
}

/// How often each summand is taken, as terms over the targets. The independent summands take up what
/// the others, as often as they are now, leave.
fn multipliers(t: &mut Terms, star: &Star, found: &Decomposition) -> Vec<TermId> {
    let mut times: Vec<TermId> = found.iter().map(|(_, times)| t.int(times.clone())).collect();
    let inverse = left_inverse(found, star.targets.len());
    inverse.iter().for_each(|&(summand, _)| times[summand] = TermId::ZERO);
    let less = |(at, &target): (usize, &TermId)| {
        let parts = found.iter().zip(&times).map(|((vector, _), &times)| (-&vector[at], times));
        t.combination(parts.chain([(Int::ONE, target)]))
    };
    let left: Vec<TermId> = star.targets.iter().enumerate().map(less).collect();
    for (summand, mut form) in inverse {
        form.push(Rational::ONE);
        let mut form = primitive(&form);
        let divisor = t.int(form.pop().unwrap_or(Int::ONE));
        let scaled = t.combination(form.into_iter().zip(left.iter().copied()));
        times[summand] = t.simplify(Op::Div, &[scaled, divisor], SortId::INT);
    }
    times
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
