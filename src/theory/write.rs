//! Reads of long chains of writes. The engine sees each as a free value until the candidate gives it
//! one that the chain does not have.

use smallvec::smallvec;

use super::candidate::{Key, Origin};
use super::{Check, Result};
use crate::lower::{Basis, Below, Role};
use crate::model::Value;
use crate::term::{Map, Op, OrderedSet, SymbolId, TermId};

/// Rounds in which only the reads that the engine has seen are unfolded.
const ROUNDS_OF_OWN_READS: usize = 3;

impl Check<'_> {
    /// Notes each read whose value is not the chain's in `stale_reads`.
    pub(super) fn check_writes(&mut self) -> Result<()> {
        let mut found: Map<(SymbolId, Value), Value> = Map::default();
        for position in 0..self.lowering.kernel.reads.len() {
            let read = self.lowering.kernel.reads[position];
            let (Op::App(top), Role::Write) =
                (self.t.op(read), self.lowering.names.role_of(self.t, read))
            else {
                continue;
            };
            self.budget.poll()?;
            let (index, claimed) = (
                self.candidate.value(self.t, self.t.args(read)[0]),
                self.candidate.value(self.t, read),
            );
            let mut link = top;
            let actual = loop {
                if let Some(known) = found.get(&(link, index.clone())) {
                    break known.clone();
                }
                let Some(&write) = self.lowering.kernel.writes.get(&link) else {
                    let key: Key = smallvec![index.clone()];
                    self.candidate.suggest(link, key.clone(), claimed.clone(), Origin::Write(read));
                    let Some((value, origin)) = self.candidate.entry(link, &key).cloned() else {
                        break claimed.clone();
                    };
                    if let (Origin::Write(earlier), true) = (origin, value != claimed) {
                        self.stale_reads.insert(earlier);
                    }
                    break value;
                };
                match write.below {
                    _ if self.candidate.value(self.t, write.index) == index => {
                        break self.candidate.value(self.t, write.value);
                    }
                    Below::Constant(value) => break self.candidate.value(self.t, value),
                    Below::Array(below) => link = below,
                }
            };
            if actual != claimed {
                self.stale_reads.insert(read);
            }
            found.insert((top, index), actual);
        }
        Ok(())
    }

    /// Unfolds each stale read down to the write that it hits. Returns whether that is news.
    pub(super) fn unfold_stale_reads(&mut self) -> Result<bool> {
        let mut news = false;
        if !self.stale_reads.is_empty() && self.memory.stale_rounds < ROUNDS_OF_OWN_READS {
            // Reads that only later writes make have no say in the abstraction yet.
            self.memory.stale_rounds += 1;
            let formulas: Vec<TermId> = self.lowering.formulas();
            let own: OrderedSet<TermId> = self
                .t
                .post_order(&formulas, |_| true)
                .into_iter()
                .filter(|term| self.stale_reads.contains(term))
                .collect();
            if !own.is_empty() {
                self.stale_reads = own;
            }
        }
        for mut read in std::mem::take(&mut self.stale_reads) {
            self.budget.poll()?;
            let index = self.t.args(read)[0];
            while let Op::App(link) = self.t.op(read)
                && let Some(&write) = self.lowering.kernel.writes.get(&link)
            {
                let cell = write.unfold(self.t, index);
                let definition = self.t.eq(read, cell);
                news |= self.lowering.assume(self.t, Basis::ReadOverWrite, definition);
                match write.below {
                    Below::Array(below)
                        if self.candidate.value(self.t, write.index)
                            != self.candidate.value(self.t, index) =>
                    {
                        read = self.t.app(below, &[index]);
                    }
                    _ => break,
                }
            }
        }
        Ok(news)
    }
}
