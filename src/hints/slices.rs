//! Universals that say that two arrays agree on a range, or outside one. Their totals agree there too.

use super::Facts;
use super::prefix::function_of;
use crate::lower::{Owner, confined};
use crate::rules::{self, Basis};
use crate::simplify::Guard;
use crate::term::{Op, SortId, TermId, Terms};

/// Two cells that a universal makes equal between some bounds.
pub struct Slices {
    atom: TermId,
    cells: [TermId; 2],
    lo: Option<TermId>,
    hi: Option<TermId>,
}

impl Slices {
    /// The slices of a universal that says two arrays agree on a range, or outside one.
    pub fn of(t: &mut Terms, facts: &Facts, atom: TermId) -> Option<Vec<Slices>> {
        let x = t.variable(SortId::INT, &[]);
        let (_, body) = facts.universal(t, atom).filter(|(variables, _)| *variables == [x])?;
        let (mut cells, mut lo, mut hi, mut exempt) = (None, None, None, None);
        for part in t.disjuncts(body) {
            match (t.guard_on(x, part), t.op(part), t.args(part)) {
                (Some(Guard::Below(cut)), ..) if lo.is_none() => lo = Some(cut),
                (Some(Guard::AtLeast(cut)), ..) if hi.is_none() => hi = Some(cut),
                (None, Op::And | Op::Not, _) if exempt.is_none() => {
                    let bounds = t.conjuncts_of_disjunct(part);
                    let inside = t.and(&bounds);
                    exempt = Some(t.indicator(inside));
                }
                (None, Op::Eq, &[a, b]) if cells.is_none() => cells = Some([a, b]),
                _ => return None,
            }
        }
        let is_cell = |&cell: &TermId| match t.op(cell) {
            // What a handle holds is a copy that no total reads.
            Op::App(symbol) => {
                t.args(cell).last() == Some(&x)
                    && !matches!(facts.names.owner(symbol), Owner::Handle(_))
            }
            _ => false,
        };
        let cells = cells.filter(|cells| cells.iter().all(is_cell))?;
        let between = |lo: Option<TermId>, hi: Option<TermId>| Slices { atom, cells, lo, hi };
        let Some(exempt) = exempt else { return Some(vec![between(lo, hi)]) };
        let ((from, to), _) = confined(t, x, exempt).filter(|&(_, inner)| inner == TermId::ONE)?;
        let (left, right) =
            (hi.map_or(from, |hi| t.lesser_of(hi, from)), lo.map_or(to, |lo| t.greater_of(lo, to)));
        Some(vec![between(lo, Some(left)), between(Some(right), hi)])
    }

    /// A summand with the cell of one side, 0 or 1, in the place of the other's.
    pub fn mirrored(&self, t: &mut Terms, summand: TermId, side: usize) -> TermId {
        t.rewrite_open(summand, |_, part| {
            (part == self.cells[side]).then_some(self.cells[1 - side])
        })
    }

    /// The prefix sums of a summand and of its mirror image keep their distance from one bound of the
    /// slices to each of `cuts` that lies between the bounds.
    pub fn state_equal_totals(
        &self,
        t: &mut Terms,
        facts: &mut Facts,
        (summand, side): (TermId, usize),
        cuts: &[TermId],
    ) -> Option<()> {
        let start = self.lo.or(self.hi).or(cuts.first().copied())?;
        let [own, other] =
            [summand, self.mirrored(t, summand, side)].map(|each| function_of(t, each));
        let [(starts, lo), (ends, hi)] =
            [self.lo, self.hi].map(|end| (TermId::of_bool(end.is_some()), end.unwrap_or(start)));
        let terms = [own, other, starts, lo, ends, hi, start];
        let lemma = facts.law(t, (Basis::Slice, "equal-slices"), &terms)?;
        facts.discharge(t, &lemma, self.atom, |_, index| vec![index]);
        let everywhere = facts.ground(t, lemma.conclusion());
        let instances =
            cuts.iter().filter_map(|&cut| rules::instance(t, facts, everywhere, &[cut]));
        for lemma in Vec::from_iter([lemma].into_iter().chain(instances)) {
            let lemma = lemma.unchecked(t);
            facts.learn(t, lemma);
        }
        Some(())
    }
}
