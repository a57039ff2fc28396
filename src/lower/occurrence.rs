//! Where one sequence occurs in another. A pattern of known length is compared cell by cell; any other
//! needs a universal inside the search for its place, which is best effort.

use super::Lowering;
use super::read::View;
use super::sequence::{Tail, longest};
use crate::term::{Op, SortId, TermId, Terms};

impl Lowering {
    /// `None` if the operator is not one that looks for a sequence.
    pub(super) fn of_occurrence(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let args = t.args(term).to_vec();
        let x = t.variable(SortId::INT, &[]);
        Some(match (t.op(term), &args[..]) {
            (Op::SeqPrefix, &[part, whole]) => self.occurs_at(t, whole, part, TermId::ZERO),
            (Op::SeqSuffix, &[part, whole]) => {
                let last = self.last_place(t, whole, part);
                self.occurs_at(t, whole, part, last)
            }
            (Op::SeqContains, &[whole, part]) => {
                let occurs = self.occurs_at(t, whole, part, x);
                let mut cases = vec![t.exists(&[x], occurs)];
                let length = self.length_of(t, part);
                // An empty pattern reads no cell that could suggest a place.
                cases.push(t.le(length, TermId::ZERO));
                t.or(&cases)
            }
            (Op::SeqIndexOf, &[whole, part, from]) => {
                let from = self.at(t, from, &[]);
                let (is_proper, none) = (self.at_most(t, TermId::ZERO, from), t.int(-1));
                let first = self.best_place(t, (whole, part), from, |t, best, x| t.le(best, x));
                let first = self.noted(first, "first-place", &args);
                t.ite(is_proper, first, none)
            }
            (Op::SeqLastIndexOf, &[whole, part]) => {
                self.best_place(t, (whole, part), TermId::ZERO, |t, best, x| t.le(x, best))
            }
            _ => return None,
        })
    }

    fn last_place(&mut self, t: &mut Terms, whole: TermId, part: TermId) -> TermId {
        let (room, length) = (self.length_of(t, whole), self.length_of(t, part));
        t.minus(room, length)
    }

    fn occurs_at(&mut self, t: &mut Terms, whole: TermId, part: TermId, place: TermId) -> TermId {
        let (last, length) = (self.last_place(t, whole, part), self.length_of(t, part));
        let (whole, part) = (View::of(t, whole), View::of(t, part));
        let (here, start) =
            (Tail { of: &whole, from: place }, Tail { of: &part, from: TermId::ZERO });
        let mut facts =
            vec![t.le(TermId::ZERO, place), t.le(place, last), self.agree(t, here, start, length)];
        if !t.is_closed(place) && longest(t, length).is_none() {
            // This makes the place an index, so that it is tried wherever the first cell is known to be.
            let (is_empty, first) =
                (t.le(length, TermId::ZERO), self.agree(t, here, start, TermId::ONE));
            facts.push(t.or(&[is_empty, first]));
        }
        t.and(&facts)
    }

    /// The place at or after `from` that beats all others, or -1 if the pattern does not occur there.
    fn best_place(
        &mut self,
        t: &mut Terms,
        (whole, part): (TermId, TermId),
        from: TermId,
        beats: fn(&mut Terms, TermId, TermId) -> TermId,
    ) -> TermId {
        let x = t.variable(SortId::INT, &[]);
        let (best, none) = (t.variable(SortId::INT, &[x]), t.int(-1));
        let [found, any, at_once] = [best, x, from].map(|place| {
            let parts = [t.le(from, place), self.occurs_at(t, whole, part, place)];
            t.and(&parts)
        });
        let is_none = t.eq(best, none);
        let [unbeaten, unbeaten_at_once] = [(any, x), (at_once, from)].map(|(occurs, place)| {
            let wins = [t.not(is_none), beats(t, best, place)];
            let wins = t.and(&wins);
            t.implies(occurs, wins)
        });
        let facts = [t.or(&[is_none, found]), t.forall(&[x], unbeaten), unbeaten_at_once];
        let body = t.and(&facts);
        t.make(Op::Choice, &[best, body], SortId::INT)
    }
}
