//! What each predicate's invariant might speak of, read off the clauses. `harvest` and `passes` find `words` in one
//! clause, `claims` carries what a goal wants backward, and `tables` makes guesses of them.

mod claims;
mod harvest;
mod loops;
mod passes;
mod tables;
mod view;
pub mod words;

use crate::clauses::System;
use crate::term::{Set, Terms};
use crate::tuning::SPREADING_ROUNDS;
pub use tables::tables;
use view::View;
use words::{Kind, Words};

/// The words of each predicate. In each clause, the scalar arguments of the first atom are distinct variables.
pub fn vocabulary(t: &mut Terms, system: &System) -> Vec<Words> {
    let mut all = vec![Words::default(); system.predicates.len()];
    let views = Vec::from_iter(system.clauses.iter().map(|clause| {
        Vec::from_iter(
            clause.atoms().map(|atom| View::new(t, &system.predicates[atom.predicate], atom)),
        )
    }));
    let walks = loops::walks(t, system, &views);
    // Goals first, since the number of words is bounded.
    let mut order = Vec::from_iter(0..views.len());
    order
        .sort_by_key(|&at| (system.clauses[at].head.is_some(), system.clauses[at].body.is_empty()));
    for &at in &order {
        let (clause, mut words) = (&system.clauses[at], Words::default());
        let mut tested = clause.clone();
        tested.constraints.retain(|&own| !harvest::is_about_width(t, own, &clause.constraints));
        passes::harvest(t, &tested, &views[at], &walks, &mut words);
        harvest::harvest(t, clause, &views[at], &walks, &mut words);
        for (kind, word) in words.all() {
            let is_own = matches!(kind, Kind::Effect | Kind::Wish | Kind::Afterthought);
            for view in views[at].iter().take(if is_own { 1 } else { usize::MAX }) {
                view.take(t, word)
                    .into_iter()
                    .for_each(|own| _ = all[view.predicate].add(kind, own));
            }
        }
    }
    for (clause, views) in system.clauses.iter().zip(&views) {
        if let (Some(head), Some(view)) = (&clause.head, views.last())
            && !clause.uses(head.predicate)
        {
            claims::at_the_start(
                t,
                &system.predicates[head.predicate],
                head,
                view,
                &mut all[head.predicate],
            );
        }
    }
    claims::carry_back(t, system, &views, &walks, &mut all);
    let mut carried = Set::default();
    for _ in 0..SPREADING_ROUNDS {
        for (at, views) in views.iter().enumerate() {
            for (place, from) in views.iter().enumerate() {
                for (kind, word) in all[from.predicate].all() {
                    if matches!(kind, Kind::Wish | Kind::Afterthought)
                        || !carried.insert((at, place, kind, word))
                    {
                        continue;
                    }
                    let Some(word) = from.give(t, word) else { continue };
                    let first = if kind == Kind::Effect { place + 1 } else { 0 };
                    for (_, to) in views.iter().enumerate().skip(first).filter(|own| own.0 != place)
                    {
                        to.take(t, word)
                            .into_iter()
                            .for_each(|own| _ = all[to.predicate].add(kind, own));
                    }
                }
            }
        }
    }
    all
}
