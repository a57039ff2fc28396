//! Decides which subterms a printed term names with `let`, and where. A shared subterm is named just
//! inside the innermost binder of its variables, so the text is linear in the size of the graph.

use crate::term::{Map, Op, Set, TermId, Terms};

/// A shared subterm with at most this many nodes is clearer written out.
const SMALL: u32 = 6;

#[derive(Default)]
pub struct Sharing {
    shared: Set<TermId>,
    /// By binder, the subterms to name in its body; under `None`, those to name at the top.
    homes: Map<Option<TermId>, Vec<TermId>>,
    /// Variables with several binders. A subterm that has one is named in each body that uses it.
    rebound: Set<TermId>,
}

impl Sharing {
    /// `order` lists the subterms of `root` that will be printed, arguments first.
    pub fn new(terms: &Terms, root: TermId, order: &[TermId]) -> Sharing {
        let mut sharing = Sharing::default();
        let mut binders: Map<TermId, Option<TermId>> =
            terms.free(root).iter().map(|&variable| (variable, None)).collect();
        let mut size_and_uses: Map<TermId, (u32, u32)> = Map::default();
        for &term in order {
            let (args, mut size) = (terms.args(term), 1u32);
            for arg in args {
                let (part, uses) = size_and_uses.entry(*arg).or_insert((1, 0));
                size = size.saturating_add(*part);
                *uses = uses.saturating_add(1);
            }
            size_and_uses.insert(term, (size, 0));
            if terms.op(term).binds() {
                for &variable in &args[..args.len() - 1] {
                    if binders.insert(variable, Some(term)).is_some() {
                        sharing.rebound.insert(variable);
                    }
                }
            }
        }
        for &term in order {
            let (size, uses) = size_and_uses[&term];
            if uses < 2
                || size <= SMALL
                || matches!(terms.op(term), Op::Patterns | Op::Trigger | Op::Hint(_))
            {
                continue;
            }
            sharing.shared.insert(term);
            if !sharing.is_local(terms, term) {
                let home = terms.free(term).iter().filter_map(|v| *binders.get(v)?).min();
                sharing.homes.entry(home).or_default().push(term);
            }
        }
        sharing
    }

    fn is_local(&self, terms: &Terms, term: TermId) -> bool {
        terms.free(term).iter().any(|variable| self.rebound.contains(variable))
    }

    pub fn is_shared(&self, term: TermId) -> bool {
        self.shared.contains(&term)
    }

    /// The subterms to name around `body`, each after those that it uses.
    pub fn named_in(&self, terms: &Terms, binder: Option<TermId>, body: TermId) -> Vec<TermId> {
        let mut named = self.homes.get(&binder).cloned().unwrap_or_default();
        let (mut stack, mut seen) = (vec![body], Set::default());
        while let Some(term) = stack.pop() {
            if self.is_local(terms, term) && seen.insert(term) {
                named.extend(self.is_shared(term).then_some(term));
                if !terms.op(term).binds() {
                    stack.extend(terms.args(term));
                }
            }
        }
        named.sort_unstable();
        named
    }
}
