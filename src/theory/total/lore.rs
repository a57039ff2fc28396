//! Inequalities that hold whatever is asserted, remembered beyond the scope that found them. Its terms
//! are dropped with it, so forms are known again by their fingerprints, and the rule checks the rest.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::budget::Reason;
use crate::rules::{self, Premise, Renaming, Rest, Sum, linear_form};
use crate::scoped::{Members, scoped};
use crate::term::{Int, Map, Op, OrderedSet, TermId, Terms};
use crate::theory::domain::Domain;
use crate::theory::round::Round;
use crate::tuning::MOST_LASTING;

type Fingerprint = u64;

#[derive(PartialEq, Eq, Hash)]
struct Entry {
    /// Summands with their coefficients.
    form: Vec<(Fingerprint, Int)>,
    /// The bodies of the universals that it rests on.
    premises: Vec<Fingerprint>,
}

#[derive(Default)]
pub struct Lore {
    /// The positions of the entries that this scope has.
    stated: Members<usize>,
    entries: OrderedSet<Entry>,
}
scoped!(Lore: stated; entries);

impl Lore {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Notes an inequality that has just been stated.
    pub fn remember(
        &mut self,
        t: &Terms,
        form: impl Iterator<Item = (TermId, Int)>,
        premises: &[Premise],
    ) {
        if self.entries.len() < MOST_LASTING {
            let universals = premises.iter().filter(|premise| premise.atom() != TermId::TRUE);
            let premises = universals.map(|premise| fingerprint(t, premise.body())).collect();
            let form = form.map(|(summand, factor)| (fingerprint(t, summand), factor)).collect();
            self.stated.insert(self.entries.insert_full(Entry { form, premises }).0);
        }
    }

    /// States the inequalities of scopes that have been left, whose forms a domain has again.
    pub fn recall(&mut self, round: &mut Round, domain: &Domain) -> Result<(), Reason> {
        if self.stated.len() == self.entries.len() {
            return Ok(());
        }
        let Round { t, facts, referee, .. } = round;
        let sums = domain.totals.iter().map(|&total| facts.kernel.totals[total]);
        let sums: Map<Fingerprint, Sum> =
            sums.map(|sum| (fingerprint(t, sum.summand), sum)).collect();
        let (x, mut universals) = (t.variable(domain.sort, &[]), Map::default());
        for &(universal, _) in &domain.universals {
            let premise = facts.premise(t, universal, x, &[x]);
            universals.extend(premise.map(|premise| (fingerprint(t, premise.body()), premise)));
        }
        for (at, entry) in self.entries.iter().enumerate() {
            let own: Option<Vec<Sum>> =
                entry.form.iter().map(|(summand, _)| sums.get(summand).copied()).collect();
            let premises: Option<Vec<Premise>> =
                entry.premises.iter().map(|body| universals.get(body).copied()).collect();
            if let (Some(own), Some(mut premises)) = (own, premises)
                && self.stated.insert(at)
                && let Some(whole) =
                    Rest::new(t, facts, domain.sort, own, &[], &OrderedSet::default())
            {
                premises.extend(
                    domain
                        .cells
                        .iter()
                        .filter_map(|&(cell, x)| Premise::of_count(t, facts, cell, x)),
                );
                let form = linear_form(
                    t,
                    &Vec::from_iter(entry.form.iter().map(|(_, factor)| factor.clone())),
                );
                for lemma in
                    rules::cone(t, referee, &[&whole], &form, &premises, &Renaming::default())?
                {
                    facts.learn(t, lemma);
                }
            }
        }
        Ok(())
    }
}

/// A hash that depends on the names of symbols, and not on the order in which terms were made.
fn fingerprint(t: &Terms, term: TermId) -> Fingerprint {
    let mut known: Map<TermId, Fingerprint> = Map::default();
    for part in t.post_order(&[term], |_| true) {
        let mut args: Vec<Fingerprint> = t.args(part).iter().map(|arg| known[arg]).collect();
        if matches!(t.op(part), Op::And | Op::Or | Op::Eq | Op::Add) {
            args.sort_unstable();
        }
        let own = match t.op(part) {
            Op::App(symbol) => FxBuildHasher.hash_one(&t.symbol(symbol).name),
            Op::Numeral(index) => FxBuildHasher.hash_one(t.integer_at(index)),
            op => FxBuildHasher.hash_one(op),
        };
        known.insert(part, FxBuildHasher.hash_one((own, args)));
    }
    known[&term]
}
