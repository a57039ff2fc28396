//! The proof for a program. Each case of each kind of step is refuted once, for any state, and then
//! instantiated wherever such a step is taken.

use super::builder::{Builder, Refuter};
use super::{Lines, Made};
use crate::budget::Budget;
use crate::engine::Engine;
use crate::lower::Lowering;
use crate::rules::{Deduction, Renaming};
use crate::term::{Map, TermId, Terms};

/// `inlined` are the definitions that the deduction has put in the place of their constants.
pub fn from_deduction(
    t: &mut Terms,
    (assertions, deduction, inlined): (&[TermId], Deduction, Renaming),
    mut engine: Box<dyn Engine>,
    refuter: &mut Refuter,
    budget: &Budget,
) -> Made<Lines> {
    let definitions = Vec::from_iter(inlined);
    let mut builder = Builder::new(t, assertions, Lowering::default(), &definitions, refuter);
    builder.give(|_, _| true)?;
    let mut refuted = Map::default();
    for (cases, renaming) in deduction.notes.unwrap_or_default() {
        for case in cases {
            let mut constants = builder.t.post_order(&case, |_| true);
            constants.retain(|part| renaming.contains_key(part));
            let (at, key) =
                (Vec::from_iter(constants.iter().map(|own| renaming[own])), (constants, case));
            if !refuted.contains_key(&key) {
                refuted.insert(key.clone(), builder.refute(&key.0, &key.1)?);
            }
            if !at.is_empty() {
                builder.instance(refuted[&key], at)?;
            }
        }
    }
    builder.finish(&mut *engine, budget, false)
}
