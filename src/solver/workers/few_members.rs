//! A model in which each set and bag has few elements, where the loop cannot count its unnamed ones: they
//! are read through a function, or taken apart.

use super::few_rows::{FewRows, has_own_seat};
use crate::solver::job::Job;
use crate::solver::query::Workshop;
use crate::solver::worker::{FULL_SHARE, Offer};
use crate::term::SortKind;
use crate::tuning::MOST_FOR_ROWS;

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let (t, search) = (&*shop.t, job.main().filter(|_| job.query.is_whole)?);
    let mut constants = search.facts.input.symbols.iter().map(|&symbol| t.symbol(symbol));
    let has_sets = constants.any(|own| {
        own.parameters.is_empty()
            && matches!(t.kind(own.result), SortKind::Set(_) | SortKind::Bag(_))
    });
    let is_outside = search.domains().all.iter().any(|domain| domain.irregular)
        || !search.facts.images.is_empty();
    (has_sets && is_outside && !has_own_seat(job, shop)).then(|| Offer {
        most: MOST_FOR_ROWS / 4,
        ..Offer::new(FULL_SHARE / 4, FewRows::default())
    })
}
