//! Who works on a check when: the engine on the script as written, the second attempt, or the core.

use super::traits::{Summary, Traits};

/// With so few quantifiers, lowering them all costs little.
const FEW_QUANTIFIERS: usize = 8;
/// In resource units: a few hundredths of a second, about a second, and some seconds.
const GLANCE: u64 = 100_000;
const SHORT: u64 = 4_000_000;
const LONG: u64 = 32_000_000;
/// What the core gets for each node of a plain ground script, so that size alone does not stop it.
const FOR_A_NODE: u64 = 40;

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

/// The turns for a check. A worker that has given up misses its later ones.
pub fn plan(summary: &Summary, searches_for_models: bool) -> Vec<Turn> {
    use Effort::{Allowance, Unbounded, Units};
    use Worker::{Core, Engine, Refuter};
    let has = |traits: Traits| summary.traits.has(traits);
    let is_few = summary.quantifiers <= FEW_QUANTIFIERS;
    if has(Traits::INTERPRETED) {
        // The core would read the script without its meanings.
        return vec![(Engine, Units(LONG)), (Refuter, Allowance), (Engine, Unbounded)];
    }
    if !has(Traits::QUANTIFIED) {
        let head_start = if has(Traits::ARRAYS) { 10 * GLANCE } else { GLANCE };
        let first = Units(head_start + FOR_A_NODE * summary.nodes as u64);
        return match has(Traits::FOREIGN) {
            true => vec![(Core, Unbounded)],
            false => alternate(&[(Core, first), (Engine, Units(2 * SHORT))]),
        };
    }
    match (searches_for_models, has(Traits::FOREIGN), has(Traits::NESTED)) {
        (false, false, true) => vec![(Engine, Unbounded)],
        (false, false, false) => {
            vec![(Engine, Units(LONG)), (Core, Allowance), (Engine, Unbounded)]
        }
        (false, true, _) => {
            let ours = if is_few { [Core, Refuter] } else { [Refuter, Core] };
            let [first, second] = ours.map(|worker| (worker, Allowance));
            vec![(Engine, Units(SHORT)), first, second, (Engine, Unbounded)]
        }
        (true, true, _) if !has(Traits::TRIGGERED) => vec![(Core, Unbounded)],
        (true, true, _) if is_few => {
            alternate(&[(Core, Units(SHORT / 4)), (Engine, Units(GLANCE)), (Refuter, Units(SHORT))])
        }
        (true, true, _) => alternate(&[(Engine, Units(SHORT / 4)), (Refuter, Units(SHORT))]),
        (true, false, true) if has(Traits::TRIGGERED) || !is_few => {
            alternate(&[(Engine, Units(2 * SHORT))])
        }
        (true, false, false) if has(Traits::TRIGGERED) => {
            alternate(&[(Core, Units(GLANCE)), (Engine, Units(2 * SHORT))])
        }
        (true, false, _) => vec![(Core, Unbounded)],
    }
}

/// After the opening, the core and the engine take ever longer turns.
fn alternate(opening: &[Turn]) -> Vec<Turn> {
    let efforts = [SHORT * 4, LONG * 4, LONG * 64].map(Effort::Units);
    let rounds = efforts.into_iter().chain([Effort::Unbounded]);
    let later = rounds.flat_map(|effort| [(Worker::Core, effort), (Worker::Engine, effort)]);
    opening.iter().copied().chain(later).collect()
}
