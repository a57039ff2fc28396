//! The proof by induction: the assertions have no model even with some constants bound, and least.

use super::builder::{Builder, Refuter};
use super::{Lines, Made};
use crate::budget::Budget;
use crate::engine::Engine;
use crate::lower::Lowering;
use crate::term::{TermId, Terms};

/// `bound` is the assertions, with those that mention the constants under one last `exists`.
pub fn from_induction(
    t: &mut Terms,
    (assertions, bound, constants): (&[TermId], &[TermId], Vec<TermId>),
    mut engine: Box<dyn Engine>,
    refuter: &mut Refuter,
    budget: &Budget,
) -> Made<Lines> {
    let mut builder = Builder::new(t, assertions, Lowering::default(), &[], refuter);
    builder.give(|_, _| true)?;
    builder.refute(&[], bound)?;
    let denied = builder.context.unfolder.top(builder.t, *bound.last().ok_or("lowering")?);
    builder.instance(builder.t.args(denied)[0], constants)?;
    builder.finish(&mut *engine, budget, false)
}
