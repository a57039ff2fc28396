//! The proof of an argument: its steps as they are, and a proof of its own for each question.

use super::builder::{Builder, Refuter};
use super::{Lines, Made};
use crate::budget::Budget;
use crate::engine::Engine;
use crate::lower::Lowering;
use crate::rules::{Link, Obligation};
use crate::term::{TermId, Terms};

/// The last link refutes the assertions.
pub fn from_argument(
    t: &mut Terms,
    (assertions, links): (&[TermId], Vec<Link>),
    mut engine: Box<dyn Engine>,
    refuter: &mut Refuter,
    budget: &Budget,
) -> Made<Lines> {
    let mut builder = Builder::new(t, assertions, Lowering::default(), &[], refuter);
    builder.give(|_, _| true)?;
    for link in links {
        match link {
            Link::Step(step) => _ = builder.add(step)?,
            Link::Refuted(Obligation { formulas, hidden }) => {
                let (terms, constants): (Vec<TermId>, Vec<TermId>) = hidden.into_iter().unzip();
                let always = builder.refute(&constants, &formulas)?;
                if !terms.is_empty() {
                    builder.instance(always, terms)?;
                }
            }
        }
    }
    builder.finish(&mut *engine, budget, false)
}
