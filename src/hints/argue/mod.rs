//! Arguments that take an induction which a person would not mention. Lemmas are guessed and proved one at a
//! time; then the problem is asked again with their instances, and with the laws of folds and of induction.

mod conjectures;
mod folds;
mod index;
mod lemmas;
mod measures;
mod rank;

use std::collections::VecDeque;

use super::Facts;
use crate::check::Rule;
use crate::rules::{Argument, Obligation};
use crate::term::{Op, Set, SortId, SortKind, TermId, Terms};
use crate::tuning::MOST_GOAL_WITNESSES;
use lemmas::{Lemma, Library};
use measures::Measures;

/// Whether a short search refutes some formulas. It is to look for closed forms of the calls that come second.
pub type Refuter<'a> = dyn FnMut(&mut Terms, &[TermId], &[TermId]) -> bool + 'a;

pub struct Plan {
    pub argument: Argument,
    library: Library,
    /// The assertions but for definitions, and what holds at the witnesses of the goal.
    known: Vec<TermId>,
    /// Of each group, the first guess that is proved is enough.
    guesses: VecDeque<VecDeque<Lemma>>,
    folds: Vec<TermId>,
    measures: Measures,
    has_computed_indices: bool,
}

impl Plan {
    /// `facts` has taken in the assertions. `None` if there is nothing to try.
    pub fn new(
        t: &mut Terms,
        facts: &Facts,
        assertions: &[TermId],
        has_computed_indices: bool,
    ) -> Option<Plan> {
        let mut folds = folds::within(t, assertions);
        folds.retain(|&fold| !facts.rewriting.folds.has_closed_form(t, fold));
        if facts.recursion.calls.is_empty() && folds.is_empty() && !has_computed_indices {
            return None;
        }
        let mut argument = Argument::new(t, assertions);
        let mut library = Library::new(t, facts, argument.given());
        let mut known = argument.given().to_vec();
        known.retain(|&formula| !library.is_definition(formula));
        name_witnesses(t, &mut argument, &mut known);
        let mut measures = Measures::of(t, &library, &known);
        let guesses = library.guesses(t, &known, &mut measures);
        Some(Plan { argument, library, known, guesses, folds, measures, has_computed_indices })
    }

    /// Whether a lemma may speak of a function that the script does not have.
    pub fn has_own_function(&self) -> bool {
        self.measures.has_own_function
    }

    /// Tries to prove one more guess. `false` if none is left.
    pub fn advance(&mut self, t: &mut Terms, refute: &mut Refuter) -> bool {
        let Some(mut group) = self.guesses.pop_front() else { return false };
        if let Some(guess) = group.pop_front()
            && !self.library.prove(t, &mut self.argument, guess, refute)
        {
            self.guesses.push_front(group);
        }
        true
    }

    pub fn lemmas(&self) -> usize {
        self.library.lemmas.len()
    }

    /// Once the lemmas are proved: formulas that have a model if the assertions do.
    pub fn questions(&mut self, t: &mut Terms) -> Vec<Obligation> {
        let (argument, mut questions) = (&mut self.argument, Vec::new());
        let instances = self.library.instances(t, argument, &self.known);
        let known = [&self.known[..], &instances].concat();
        let mut ask = |t: &mut Terms, argument: &Argument, (more, hidden): (Vec<_>, Vec<_>)| {
            let facts = [&known[..], &more].concat();
            let hidden = [hidden, self.library.opaque_calls(t, &facts)].concat();
            questions.push(argument.question(t, (&facts, TermId::FALSE), &hidden));
        };
        self.folds.extend(folds::within(t, &instances));
        if self.folds.is_empty() && !instances.is_empty() {
            ask(t, argument, Default::default());
        }
        let ways = [folds::in_parts, folds::in_any_order, folds::as_runs, folds::unordered];
        let mut cited = Vec::from(ways.map(|way| way(t, argument, &self.folds)));
        cited.push(folds::measured(t, argument, &self.folds, &self.measures));
        for (more, mut hidden) in cited {
            if !more.is_empty() {
                hidden.extend(folds::within(t, &more).iter().chain(&self.folds));
                ask(t, argument, (more, hidden));
            }
        }
        if self.has_computed_indices {
            for along in [index::inductions, rank::inductions] {
                for induction in along(t, argument, &self.known) {
                    ask(t, argument, induction);
                }
            }
        }
        questions
    }
}

/// Adds a witness for each closed universal that may have to be false.
fn name_witnesses(t: &mut Terms, argument: &mut Argument, known: &mut Vec<TermId>) {
    let mut stack = Vec::from_iter(known.iter().map(|&formula| (formula, true)));
    let (mut seen, mut named) = (Set::default(), 0);
    while let Some((formula, holds)) = stack.pop().filter(|_| named < MOST_GOAL_WITNESSES) {
        let args = t.args(formula).to_vec();
        let sorts = match (t.op(formula), &args[..], holds) {
            _ if !seen.insert((formula, holds)) => continue,
            (op @ (Op::Not | Op::And | Op::Or | Op::Implies), parts, _) => {
                let is_denied = |at: usize| op == Op::Not || op == Op::Implies && at == 0;
                stack.extend(parts.iter().enumerate().map(|(at, &x)| (x, holds != is_denied(at))));
                continue;
            }
            (Op::Exists, _, true) => {
                if let Some(denial) = argument.unfolded(t, formula) {
                    known.retain(|&other| other != formula);
                    stack.push((denial, true));
                }
                continue;
            }
            (Op::Forall, [variables @ .., _], false) => sorts_of(t, variables),
            (Op::Subset | Op::Eq, &[first, _], false) => match t.kind(t.sort(first)) {
                SortKind::Set(element) | SortKind::Bag(element) => vec![element],
                _ => continue,
            },
            _ => continue,
        };
        if let Some(shown) = argument.step(t, (Rule::Witness, formula), &[], &sorts) {
            stack.push((t.args(shown.formula)[1], true));
            if shown.facts != [shown.formula] {
                known.retain(|&other| other != t.args(shown.formula)[0]);
            }
            known.extend(shown.facts);
            named += 1;
        }
    }
}

fn sorts_of(t: &Terms, terms: &[TermId]) -> Vec<SortId> {
    terms.iter().map(|&term| t.sort(term)).collect()
}

/// The facts that a law gives.
fn cite(t: &mut Terms, argument: &mut Argument, name: &str, at: &[TermId]) -> Vec<TermId> {
    let shown = argument.step(t, (Rule::Law(name.to_owned()), TermId::TRUE), at, &[]);
    shown.map_or(Vec::new(), |shown| shown.facts)
}

/// The law `strong-induction` at a property, and the parts of what it shows.
struct Least {
    facts: Vec<TermId>,
    number: TermId,
    /// The property holds of every number; of every natural one below the least.
    always: TermId,
    below: TermId,
}

impl Least {
    fn of(t: &mut Terms, argument: &mut Argument, property: TermId) -> Option<Least> {
        let law = (Rule::Law("strong-induction".to_owned()), TermId::TRUE);
        let shown = argument.step(t, law, &[property], &[SortId::INT])?;
        let &[always, fails] = t.args(shown.formula) else { return None };
        let below = *t.args(fails).last()?;
        Some(Least { facts: shown.facts, number: shown.witnesses[0], always, below })
    }
}
