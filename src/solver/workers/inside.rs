//! A refutation without the universals that lie outside the fragment. A goal that needs none of them is
//! then not buried under their instances, which may never end.

use super::instantiation::has_universal_outside;
use super::side::Side;
use crate::solver::job::Job;
use crate::solver::query::Workshop;
use crate::solver::worker::Offer;
use crate::tuning::FEW_UNIVERSALS;

pub fn apply(job: &mut Job, _: &mut Workshop) -> Option<Offer> {
    let search = job.main()?;
    let has_many = search.facts.kernel.universals.len() > FEW_UNIVERSALS;
    (search.facts.has_shifted_totals() || has_many && has_universal_outside(search))
        .then(|| Side { goes_outside: false, last_round: 24, ..Side::of(job.query) }.offer(16))
}
