//! Counts the values of cells that all differ, though the input does not ask for their number.

use super::side::{Keeps, Side};
use crate::solver::job::Job;
use crate::solver::pigeonhole::{counts_of_values, with_members};
use crate::solver::query::Workshop;
use crate::solver::worker::Offer;

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let mut assertions = counts_of_values(shop.t, &job.query.all());
    (!assertions.is_empty()).then(|| {
        assertions.extend(with_members(shop.t, job.query.assertions));
        let (tracked, keeps) = (with_members(shop.t, job.query.tracked), Keeps::Refutations);
        Side { assertions, tracked, keeps, last_round: 24, ..Side::of(job.query) }.offer(8)
    })
}
