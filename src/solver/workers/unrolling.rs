//! Horn clauses: looks for a derivation of `false`, shallow ones first. A depth that is hard to rule out takes
//! turns with the deeper ones.

use std::collections::VecDeque;

use crate::budget::Reason;
use crate::clauses::System;
use crate::solver::horn::{Picked, Shape, Unrolling};
use crate::solver::job::{Job, exhausted};
use crate::solver::query::{Turn, Workshop};
use crate::solver::worker::{FULL_SHARE, Grant, Offer, Worker};
use crate::term::{Op, SortKind, Terms};
use crate::tuning::{
    CHECKING_EFFORT, LARGEST_SMALL_WORLD, MOST_FALSE_DERIVATIONS, MOST_UNDECIDED_DEPTHS,
    UNROLLING_EFFORT,
};

struct Attempt {
    unrolling: Unrolling,
    effort: u64,
    /// How many of its derivations the core has rejected.
    rejected: usize,
}

#[derive(Default)]
struct Deepening {
    /// Those of this size that are yet to be tried, the next last.
    shapes: Vec<Shape>,
    size: usize,
    undecided: VecDeque<Attempt>,
    /// How much more has gone into new shapes than into undecided ones.
    lead: i64,
}

pub fn apply(job: &mut Job, shop: &mut Workshop) -> Option<Offer> {
    let share = if job.clauses.as_ref()?.has_collections(shop.t) {
        3 * FULL_SHARE / 8
    } else {
        FULL_SHARE / 8
    };
    Some(Offer::new(share, Deepening::default()))
}

fn shapes(t: &Terms, system: &System, size: usize) -> Vec<Shape> {
    let terms = t.post_order(
        &Vec::from_iter(system.clauses.iter().flat_map(|clause| clause.terms())),
        |_| true,
    );
    let counts_elements = terms.into_iter().any(|term| {
        t.op(term) == Op::Card
            && matches!(t.kind(t.signature_of(t.args(term)[0]).0), SortKind::Declared(_))
    });
    let small = counts_elements.then_some(Some(size.min(LARGEST_SMALL_WORLD)));
    // A call costs more than a step.
    let nestings =
        0..=if system.clauses.iter().any(|clause| clause.body.len() > 1) { size / 2 } else { 0 };
    let of_nesting = |nesting: usize| {
        [None].into_iter().chain(small).map(move |world| Shape {
            depth: size - 2 * nesting,
            nesting,
            world,
        })
    };
    nestings.rev().flat_map(of_nesting).collect()
}

impl Deepening {
    fn deeper(&mut self, shop: &mut Workshop, system: &System) -> Result<Option<Attempt>, Reason> {
        if self.shapes.is_empty() {
            self.size += 1;
            self.shapes = shapes(shop.t, system, self.size - 1);
        }
        let shape = self.shapes.pop().ok_or_else(exhausted)?;
        let effort = UNROLLING_EFFORT * self.size as u64;
        Ok(Unrolling::new(shop, system, shape)?.map(|unrolling| Attempt {
            unrolling,
            effort,
            rejected: 0,
        }))
    }
}

impl Worker for Deepening {
    fn resume(&mut self, job: &mut Job, shop: &mut Workshop, grant: Grant) -> Turn {
        let problem = job.clauses.as_mut().ok_or_else(exhausted)?;
        let (end, system) =
            (shop.budget.work_done().saturating_add(grant.units), problem.paths(shop.t));
        while shop.budget.work_done() < end {
            shop.budget.poll()?;
            let (start, is_old) = (
                shop.budget.work_done(),
                self.undecided.len() >= if self.lead > 0 { 1 } else { MOST_UNDECIDED_DEPTHS },
            );
            let mut attempt =
                if is_old { self.undecided.pop_front() } else { self.deeper(shop, &system)? };
            while let Some(mut own) =
                attempt.take().filter(|own| own.rejected < MOST_FALSE_DERIVATIONS)
            {
                match own.unrolling.pick(shop, own.effort.try_into().unwrap_or(u32::MAX))? {
                    Picked::Nothing => {}
                    Picked::Undecided => self
                        .undecided
                        .push_back(Attempt { effort: own.effort.saturating_mul(2), ..own }),
                    Picked::Tree(tree) => {
                        match shop.attempt(CHECKING_EFFORT, |shop| {
                            problem.conclude_unsafe(shop, &system, &tree)
                        }) {
                            Ok(None) | Err(Reason::Resources | Reason::Incomplete(_)) => {
                                own.rejected += 1
                            }
                            turn => return turn,
                        }
                        attempt = Some(own);
                    }
                }
            }
            let spent = (shop.budget.work_done() - start) as i64;
            self.lead = if self.undecided.is_empty() {
                0
            } else {
                self.lead + if is_old { -spent } else { spent }
            };
        }
        Ok(None)
    }
}
