//! Reads of long chains of writes. The engine sees each as a free value until the candidate gives it
//! one that the chain does not have.

use smallvec::smallvec;

use super::candidate::{Key, Origin};
use super::round::Round;
use super::sample::Sample;
use crate::budget::Reason;
use crate::lower::{Below, Role};
use crate::rules::{self};
use crate::term::{Map, Op, OrderedSet, SymbolId, TermId};
use crate::tuning::ROUNDS_OF_OWN_READS;

/// It remembers nothing beyond a check.
#[derive(Default)]
pub struct Writes {
    /// Reads whose values are wrong in this round, or that another conflict rests on.
    pub stale: OrderedSet<TermId>,
    stale_rounds: usize,
}

impl Writes {
    /// Finds the reads whose values are not the chain's.
    pub fn check(&mut self, round: &mut Round) -> Result<(), Reason> {
        self.stale.clear();
        let Round { t, facts, candidate, .. } = round;
        let mut found: Map<(SymbolId, Sample), Sample> = Map::default();
        for &read in facts.kernel.reads.iter().filter(|_| !facts.writes.is_empty()) {
            let (Op::App(top), Role::Write) = (t.op(read), facts.names.role_of(t, read)) else {
                continue;
            };
            let (index, claimed) = (candidate.value(t, t.args(read)[0]), candidate.value(t, read));
            let mut link = top;
            let actual = loop {
                if let Some(known) = found.get(&(link, index.clone())) {
                    break known.clone();
                }
                let Some(&write) = facts.writes.get(&link) else {
                    let key: Key = smallvec![index.clone()];
                    candidate.suggest(link, key.clone(), claimed.clone(), Origin::Write(read));
                    let Some((value, origin)) = candidate.entry(link, &key) else {
                        break claimed.clone();
                    };
                    if let (&Origin::Write(earlier), true) = (origin, *value != claimed) {
                        self.stale.insert(earlier);
                    }
                    break value.clone();
                };
                match write.below {
                    _ if candidate.value(t, write.index) == index => {
                        break candidate.value(t, write.value);
                    }
                    Below::Constant(value) => break candidate.value(t, value),
                    Below::Array(below) => link = below,
                }
            };
            if actual != claimed {
                self.stale.insert(read);
            }
            found.insert((top, index), actual);
        }
        Ok(())
    }

    /// Unfolds each stale read down to the write that it hits. Returns whether that is news.
    pub fn unfold(&mut self, round: &mut Round) -> Result<bool, Reason> {
        if !self.stale.is_empty() && self.stale_rounds < ROUNDS_OF_OWN_READS {
            // Reads that only later writes make have no say in the abstraction yet.
            self.stale_rounds += 1;
            let told = round.t.post_order(&round.facts.formulas(), |_| true);
            let own: OrderedSet<TermId> =
                told.into_iter().filter(|term| self.stale.contains(term)).collect();
            if !own.is_empty() {
                self.stale = own;
            }
        }
        let mut news = false;
        for mut read in std::mem::take(&mut self.stale) {
            round.poll()?;
            let index = round.t.args(read)[0];
            while let Op::App(link) = round.t.op(read)
                && let Some(&write) = round.facts.writes.get(&link)
            {
                news |= round.learn(|t, facts| rules::read_over_write(t, facts, read));
                match write.below {
                    Below::Array(below) if round.value(write.index) != round.value(index) => {
                        read = round.t.app(below, &[index])
                    }
                    _ => break,
                }
            }
        }
        Ok(news)
    }
}
