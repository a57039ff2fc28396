//! The instances of a prelude's facts whose triggers match terms as they are written. Matching up to
//! equations would take terms that only may be equal for one.

use super::classes::Classes;
use super::instances::{parts, triggers};
use super::traits::is_application;
use crate::budget::{Budget, Reason};
use crate::term::{Set, TermId, Terms};
use crate::tuning::MOST_INSTANCES_OF_A_FACT;

#[derive(Default)]
pub struct FactInstances {
    met: Set<TermId>,
    made: Set<TermId>,
    classes: Classes,
}

impl FactInstances {
    /// The instances that these formulas add.
    pub fn extend(
        &mut self,
        t: &mut Terms,
        facts: &[TermId],
        formulas: &[TermId],
        budget: &Budget,
    ) -> Result<Vec<TermId>, Reason> {
        let news = t.post_order(formulas, |term| self.met.insert(term));
        self.at(t, facts, &news, budget)
    }

    /// The instances that these terms add, without their parts.
    pub fn at(
        &mut self,
        t: &mut Terms,
        facts: &[TermId],
        terms: &[TermId],
        budget: &Budget,
    ) -> Result<Vec<TermId>, Reason> {
        for &term in terms {
            if t.is_closed(term) && is_application(t, term) {
                self.classes.add(term, TermId::TRUE);
            }
        }
        self.classes.close(t, budget)?;
        let mut instances = Vec::new();
        for &fact in facts {
            let (_, body) = parts(t, fact);
            for trigger in triggers(t, fact) {
                for found in self.classes.matches(t, &trigger, MOST_INSTANCES_OF_A_FACT, budget)? {
                    let instance = t.substitute(body, &found.values);
                    if t.is_closed(instance) && self.made.insert(instance) {
                        instances.push(instance);
                    }
                }
            }
        }
        Ok(instances)
    }
}
