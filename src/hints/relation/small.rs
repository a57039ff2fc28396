//! Models with few rows: each declared set and bag is written out over new constants.

use crate::rewrite::relation::{Listing, Rewritten, any_value, element_of};
use crate::term::{Op, OrderedSet, SortId, SortKind, TermId, Terms, deep};
use crate::tuning::MOST_NESTED_LISTS;

#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// How many rows a collection may have beyond those that it is asserted to have.
    pub rows: usize,
    /// Whether a row of a bag comes once or twice, which keeps the counts in a product linear.
    pub has_few_copies: bool,
}

struct Lister<'a> {
    t: &'a mut Terms,
    facts: &'a mut Vec<TermId>,
    bound: Bound,
}

/// Rows for the collections that nothing defines. `known` is the rewriting without a bound.
pub fn listing(t: &mut Terms, bound: Bound, known: &Rewritten) -> Listing {
    let asserted: OrderedSet<TermId> =
        known.assertions.iter().flat_map(|&formula| t.conjuncts_of_disjunct(formula)).collect();
    let (mut listed, mut facts) = (Vec::<(TermId, TermId)>::new(), Vec::new());
    let (universes, constants): (Vec<_>, Vec<_>) =
        known.collections.iter().partition(|&&own| t.op(own) == Op::Universe);
    for collection in constants.into_iter().chain(universes) {
        if matches!(t.op(collection), Op::App(symbol) if known.definitions.contains_key(&symbol)) {
            continue;
        }
        let is_plain =
            |x| t.post_order(&[x], |_| true).into_iter().all(|part| element_of(t, part).is_none());
        let members = asserted.iter().filter_map(|&fact| match (t.op(fact), t.args(fact)) {
            (Op::Member, &[x, of])
                if of == collection && is_plain(x) && Some(t.sort(x)) == element_of(t, of) =>
            {
                Some(x)
            }
            _ => None,
        });
        let (members, sort) = (members.collect(), t.sort(collection));
        let mut rows = Lister { t, facts: &mut facts, bound }.list(sort, members, 0);
        if t.op(collection) == Op::Universe {
            let declared = listed.iter().map(|pair| pair.1).filter(|&set| t.sort(set) == sort);
            let parts: Vec<TermId> = declared.chain([rows]).collect();
            rows = if parts.len() > 1 { t.make(Op::Union, &parts, sort) } else { rows };
        }
        listed.push((collection, rows));
    }
    Listing { listed, facts }
}

impl Lister<'_> {
    /// Any set or bag that has these members and a few more.
    fn list(&mut self, sort: SortId, members: Vec<TermId>, depth: usize) -> TermId {
        let empty = self.t.make(Op::Empty, &[], sort);
        let element = element_of(self.t, empty).unwrap_or(sort);
        let mut rows: Vec<(TermId, TermId)> =
            members.into_iter().map(|x| (TermId::TRUE, x)).collect();
        for _ in 0..self.bound.rows {
            let is_used = self.t.fresh_input("used", SortId::BOOL);
            // The rows in use come first, or the search would meet each model in many orders.
            self.facts.extend(rows.last().map(|&(earlier, _)| self.t.implies(is_used, earlier)));
            let (facts, bound) = (&mut *self.facts, self.bound);
            let value = any_value(self.t, element, &mut |t, sort| match t.kind(sort) {
                SortKind::Set(_) | SortKind::Bag(_) if depth < MOST_NESTED_LISTS => {
                    deep(|| Lister { t, facts, bound }.list(sort, Vec::new(), depth + 1))
                }
                _ => t.fresh_input("column", sort),
            });
            rows.push((is_used, value));
        }
        let is_set = matches!(self.t.kind(sort), SortKind::Set(_));
        let mut parts = vec![empty];
        for (is_used, value) in rows {
            let row = match is_set {
                true => self.t.make(Op::Singleton, &[value], sort),
                false => {
                    let copies = self.copies();
                    self.t.make(Op::Copies, &[value, copies], sort)
                }
            };
            parts.push(self.t.ite(is_used, row, empty));
        }
        let union = if is_set { Op::Union } else { Op::UnionDisjoint };
        if parts.len() > 1 { self.t.make(union, &parts, sort) } else { empty }
    }

    fn copies(&mut self) -> TermId {
        if self.bound.has_few_copies {
            let (is_repeated, two) = (self.t.fresh_input("repeated", SortId::BOOL), self.t.int(2));
            return self.t.ite(is_repeated, two, TermId::ONE);
        }
        let copies = self.t.fresh_input("copies", SortId::INT);
        self.facts.push(self.t.le(TermId::ONE, copies));
        copies
    }
}
