//! Among many totals, the exact program is slow and its short inequalities are many. These guess the
//! combination or the inequality that it would take long to reach.

use super::pricing::{Generator, Inequality, Pricing};
use super::simplex::dot;
use crate::budget::Reason;
use crate::rules::Referee;
use crate::term::{Int, Rational, TermId, Terms};
use crate::tuning::MOST_LIFTINGS;

impl Pricing {
    /// A combination that is found by taking, again and again, as many copies as fit of a point that adds
    /// to many totals.
    pub fn greedy_combination(
        &mut self,
        t: &Terms,
        target: &[Int],
    ) -> Option<Vec<(usize, Rational)>> {
        let is_blank =
            |each: &&Generator| each.base.is_none() && each.vector.iter().all(Int::is_zero);
        let blank = self.pool.generators.iter().find(is_blank)?.cells.clone();
        let (mut rest, mut weights) = (target.to_vec(), Vec::new());
        for _ in 0..target.len() {
            let cost =
                |left: &Int| if left.is_zero() { Int::from(target.len()) } else { -left.signum() };
            let cells =
                self.walk(t, blank.clone(), &Vec::from_iter(rest.iter().map(cost))).descend(false);
            let at = self.offer(t, cells)?;
            let parts = || self.pool.generators[at].vector.iter();
            let fits = rest.iter().zip(parts()).filter(|(_, part)| !part.is_zero());
            let times =
                fits.map(|(left, part)| left / part).min().filter(|times| *times > Int::ZERO)?;
            rest.iter_mut().zip(parts()).for_each(|(left, part)| *left -= &times * part);
            if weights.iter().any(|&(known, _)| known == at) {
                return None;
            }
            weights.push((at, times.into()));
            if rest.iter().all(Int::is_zero) {
                return Some(weights);
            }
        }
        None
    }

    /// The inequality with further totals on its smaller side, if it then still holds. Of disjoint sets,
    /// that makes "the union is no smaller than this one" into "than all of them together".
    pub fn lifted(
        &mut self,
        t: &mut Terms,
        referee: &mut Referee,
        found: Inequality,
        target: &[Int],
    ) -> Result<Inequality, Reason> {
        for _ in 0..MOST_LIFTINGS {
            let (mut form, known) = (found.form.clone(), &self.pool.generators);
            let mut slacks = Vec::from_iter(known.iter().map(|each| dot(&form, &each.vector)));
            for at in
                (0..form.len()).filter(|&at| found.form[at].is_zero() && target[at] >= Int::ZERO)
            {
                let parts = || known.iter().map(|each| &each.vector[at]);
                if parts().zip(&slacks).all(|(part, slack)| (&Int::ZERO..=slack).contains(&part)) {
                    slacks.iter_mut().zip(parts()).for_each(|(slack, part)| *slack -= part);
                    form[at] = Int::NEG_ONE;
                }
            }
            if form == found.form {
                break;
            }
            let cost = self.value_of(t, &form);
            let negative = t.lt(cost, TermId::ZERO);
            match self.find(t, referee, negative)? {
                Ok(cells) => _ = self.offer(t, cells),
                Err(core) => return Ok(Inequality { form, core }),
            }
        }
        Ok(found)
    }
}
