//! Who works on a check when: the engine on the script as written, the second attempt, or the core.

use super::traits::{Summary, Traits};
use crate::tuning::{BEFORE_RESTART, BRIEF, FEW_QUANTIFIERS, FOR_A_NODE, FULL, GLANCE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Worker {
    Engine,
    Refuter,
    Core,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Units(u64),
    /// What the account for failing goals allows.
    Allowance,
    Unbounded,
}

pub type Turn = (Worker, Effort);

/// The turns for a check. A worker that has given up misses its later ones. Under a tight limit, the
/// engine must not spend any of it on a search that it then abandons.
pub fn plan(
    summary: &Summary,
    searches_for_models: bool,
    may_restart: bool,
    is_dialogue: bool,
) -> Vec<Turn> {
    use Effort::{Allowance, Unbounded, Units};
    use Worker::{Core, Engine, Refuter};
    let has = |traits: Traits| summary.traits.has(traits);
    let is_few = summary.quantifiers <= FEW_QUANTIFIERS;
    let for_size = FOR_A_NODE * summary.nodes as u64;
    let matching = (Engine, if may_restart { Units(BEFORE_RESTART) } else { Unbounded });
    let glance = (Core, Units(GLANCE + for_size));
    let around = |ours: &[Turn]| [&[matching], ours, &[matching, (Engine, Unbounded)]].concat();
    if has(Traits::INTERPRETED) {
        // The core would read the script without its meanings.
        return around(&[(Refuter, Allowance)]);
    }
    if !has(Traits::QUANTIFIED) {
        // Z3 does not preprocess in a dialogue, and the core loses its state if it is cut short.
        let head_start = match (is_dialogue, has(Traits::ARRAYS)) {
            (true, _) => FULL,
            (false, true) => 3 * BRIEF,
            (false, false) => GLANCE,
        };
        let first = Units(head_start + for_size);
        return match has(Traits::FOREIGN) {
            true => vec![(Core, Unbounded)],
            false => alternate(&[(Core, first), (Engine, Units(2 * FULL))]),
        };
    }
    let is_for_matching = has(Traits::TRIGGERED) || !is_few;
    match (searches_for_models, has(Traits::FOREIGN), has(Traits::NESTED)) {
        (false, false, true) if is_few && !has(Traits::AXIOMATIC) => around(&[glance]),
        (false, false, true) => around(&[]),
        (false, false, false) => around(&[(Core, Allowance)]),
        (false, true, false) => around(&[(Refuter, Allowance), (Core, Allowance)]),
        (false, true, true) if is_few => around(&[(Refuter, Allowance), glance]),
        (false, true, true) => around(&[(Refuter, Allowance)]),
        (true, true, _) if !has(Traits::TRIGGERED) => vec![(Core, Unbounded)],
        (true, true, _) if is_few => {
            alternate(&[(Core, Units(BRIEF)), (Engine, Units(GLANCE)), (Refuter, Units(FULL))])
        }
        (true, true, _) => alternate(&[(Engine, Units(BEFORE_RESTART)), (Refuter, Units(FULL))]),
        (true, false, true) if !is_few => {
            // The core hands the engine all scopes as one formula, which Z3 then preprocesses.
            let (brief, longer) =
                ((Core, Units(BRIEF + for_size)), (Engine, Units(2 * BEFORE_RESTART)));
            alternate(&[matching, brief, matching, longer, longer, (Engine, Units(FULL))])
        }
        (true, false, false) if !is_for_matching => vec![(Core, Unbounded)],
        (true, false, is_nested) => {
            let first = if is_nested || has(Traits::TRIGGERED) { 2 * GLANCE } else { FULL / 2 };
            let (first, again) = (Units(first + for_size), (Engine, Units(BEFORE_RESTART)));
            alternate(&[(Core, first), (Engine, Units(BRIEF)), (Core, Units(BRIEF)), again])
        }
    }
}

/// After the opening, the core and the engine take ever longer turns.
fn alternate(opening: &[Turn]) -> Vec<Turn> {
    let efforts = [FULL * 2, FULL * 16, FULL * 256].map(Effort::Units);
    let rounds = efforts.into_iter().chain([Effort::Unbounded]);
    let later = rounds.flat_map(|effort| [(Worker::Core, effort), (Worker::Engine, effort)]);
    opening.iter().copied().chain(later).collect()
}
