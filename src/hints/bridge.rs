//! Universals that relate cells at different indices, such as `∀x ∈ lo..hi. b[x] = a[x + k]`. No
//! change of variable removes both shifts, so the two leaves keep their own domains. Points cross
//! between them because the universal is stated once from each side, and totals because equal
//! windows have equal totals.

use super::Facts;
use super::kernel::Universal;
use super::prefix::function_of;
use crate::lower::{Guarded, Range};
use crate::rules::{Basis, Lemma};
use crate::scoped::{List, Members, Saved, scoped};
use crate::simplify::Shift;
use crate::term::{Op, SortId, TermId, Terms};
use crate::tuning::{LONGEST_CROSSING, MOST_CROSSINGS};

/// Where something is said to hold: under a condition, between bounds.
#[derive(Clone, Copy)]
pub struct Extent {
    pub condition: TermId,
    pub lo: Option<TermId>,
    pub hi: Option<TermId>,
}

/// `cell` is `value`, or lies on one side of it. Both are terms in the first integer variable, and
/// `cell` is a read at just that.
#[derive(Clone, Copy)]
struct Bridge {
    /// Of the universal that says so.
    atom: TermId,
    extent: Extent,
    cell: TermId,
    value: TermId,
    relation: Relation,
    /// From the universal's variable to the index of `cell`.
    shift: Shift,
    is_shifted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    Equal,
    AtMost,
    AtLeast,
}

/// What a universal that shifts prescribes for `cell`: its value, or what the next cell exceeds it by.
#[derive(Clone, Copy)]
pub struct Wiring {
    pub atom: TermId,
    pub extent: Extent,
    pub cell: TermId,
    pub value: TermId,
    pub is_increment: bool,
}

/// A total over a range, and the universals that it was carried across.
#[derive(Clone)]
struct Window {
    summand: TermId,
    range: Range,
    is_checked: bool,
    crossed: Vec<TermId>,
}

#[derive(Default)]
pub struct Bridges {
    all: List<Bridge>,
    /// Until some bridge shifts, the theories carry totals across equations by themselves.
    has_shifts: Saved<bool>,
    windows: List<Window>,
    known: Members<(TermId, Range, bool)>,
    /// How many bridges and windows have met.
    met: Saved<(usize, usize)>,
    crossings: Saved<usize>,
    is_busy: bool,
}
scoped!(Bridges: all, has_shifts, windows, known, met, crossings; is_busy);

impl Facts {
    /// Whether some total has been carried across a shift, or some recurrence summed.
    pub fn has_shifted_totals(&self) -> bool {
        *self.bridges.crossings > 0 || self.has_summed_recurrences()
    }

    /// The equations among the bridges, and the recurrences.
    pub fn wirings(&self, t: &mut Terms) -> Vec<Wiring> {
        let recurrences = self.recurrence_wirings(t);
        let is_wired = |bridge: &&Bridge| {
            bridge.is_shifted
                && bridge.relation == Relation::Equal
                && recurrences.iter().all(|other| other.atom != bridge.atom)
        };
        let wiring = |&Bridge { atom, extent, cell, value, .. }: &Bridge| Wiring {
            atom,
            extent,
            cell,
            value,
            is_increment: false,
        };
        self.bridges
            .all
            .iter()
            .filter(is_wired)
            .map(wiring)
            .chain(recurrences.iter().copied())
            .collect()
    }

    /// States a universal from the side of each leaf that it reads at a shift, so that it is
    /// instantiated at that leaf's points too.
    pub(super) fn state_from_other_sides(&mut self, t: &mut Terms, universal: &Universal) {
        let Universal { atom, ref variables, body, .. } = *universal;
        for (position, &x) in variables.iter().enumerate() {
            let reads = t.shifted_reads(body, x, variables);
            let mut done = vec![Shift::NONE];
            for &(read, shift) in &reads {
                let is_reached =
                    |(other, s): &(TermId, Shift)| done.contains(s) && is_same_row(t, *other, read);
                if !reads.iter().any(is_reached) {
                    done.push(shift);
                    let body = shift.remove(t, x, body);
                    let (variables, moved) = (variables.clone(), Some((position, shift)));
                    self.add_universal(t, Universal { atom, variables, body, moved });
                }
            }
        }
    }

    /// In a search for small models, a universal over a range that no domain can vouch for is taken to
    /// be short, and written out.
    pub(super) fn taken_as_short(&mut self, t: &mut Terms, universal: &Universal) -> Option<Lemma> {
        let (longest, body) = (self.options.longest_range?, universal.body);
        let is_binder = |&part: &TermId| t.op(part).binds();
        let is_nested = self.traits.has_sequences
            && t.post_order(&[body], |part| !t.is_closed(part)).iter().any(is_binder);
        universal.variables.iter().find_map(|&x| {
            if !is_nested && t.shifts(body, x, &[x]).len() < 2 {
                return None;
            }
            let clause = t.guarded(x, body);
            let Extent { lo: Some(lo), hi: Some(hi), .. } = self.extent(t, TermId::TRUE, &clause)
            else {
                return None;
            };
            let limit = t.offset(lo, longest.into());
            let mut parts = vec![t.le(hi, limit)];
            for step in 0..longest {
                let index = t.offset(lo, step.into());
                let instance = t.instantiate(body, &[(x, index)]);
                parts.push(t.forall(&universal.variables, instance));
            }
            Some(self.restriction(t.and(&parts))?.given(t, universal.atom))
        })
    }

    pub(super) fn extent(&self, t: &mut Terms, condition: TermId, clause: &Guarded) -> Extent {
        let lo = clause.lows.iter().copied().reduce(|a, b| self.in_order(t, a, b).1);
        let hi = clause.highs.iter().copied().reduce(|a, b| self.in_order(t, a, b).0);
        Extent { condition, lo, hi }
    }

    /// Notes the bridges that a universal holds.
    pub(super) fn find_bridges(&mut self, t: &mut Terms, universal: &Universal) {
        let (atom, &[x]) = (universal.atom, &universal.variables[..]) else { return };
        if t.sort(x) != SortId::INT {
            return;
        }
        let is_shifted = t.shifts(universal.body, x, &[x]).len() > 1;
        self.traits_mut().has_ranges |= is_shifted;
        let clause = t.guarded(x, universal.body);
        let (claims, unless): (Vec<TermId>, Vec<TermId>) =
            clause.others.iter().partition(|&&part| !t.is_closed(part));
        let &[claim] = &claims[..] else { return };
        let exempt = t.or(&unless);
        let parts = [atom, t.not(exempt)];
        let condition = t.and(&parts);
        for claim in t.conjuncts(claim) {
            for (cell, value, relation) in solved_for_reads(t, x, claim) {
                let Some(shift) =
                    t.args(cell).last().copied().and_then(|i| Shift::of(t, i, x, &[x]))
                else {
                    continue;
                };
                let [cell, value] = [cell, value].map(|term| shift.remove(t, x, term));
                let others_closed = t.args(cell).iter().rev().skip(1).all(|&arg| t.is_closed(arg));
                if !others_closed
                    || t.args(cell).last() != Some(&x)
                    || !is_shifted && relation != Relation::Equal
                {
                    continue;
                }
                let body = shift.remove(t, x, universal.body);
                let clause = t.guarded(x, body);
                let mut extent = self.extent(t, condition, &clause);
                if let [Shift { offset, is_reversed: true }] = t.shifts(value, x, &[x])[..]
                    && t.op(value) == t.op(cell)
                {
                    // A mirror image of itself: one half says it all.
                    let (two, end) = (t.int(2), t.offset(offset, 1));
                    let middle = t.simplify(Op::Div, &[end, two], SortId::INT);
                    extent.hi = Some(extent.hi.map_or(middle, |hi| t.lesser_of(hi, middle)));
                }
                let bridge = Bridge { atom, extent, cell, value, relation, shift, is_shifted };
                self.bridges.all.push(bridge);
                *self.bridges.has_shifts |= is_shifted;
            }
        }
        self.cross_bridges(t);
    }

    /// Notes a total over a range.
    pub(super) fn note_window(
        &mut self,
        t: &mut Terms,
        summand: TermId,
        range: Range,
        is_checked: bool,
    ) {
        if !self.bridges.is_busy {
            self.add_window(Window { summand, range, is_checked, crossed: Vec::new() });
            self.cross_bridges(t);
        }
    }

    fn add_window(&mut self, window: Window) {
        if self.bridges.known.insert((window.summand, window.range, window.is_checked)) {
            self.bridges.windows.push(window);
        }
    }

    /// Takes each window across each bridge that it has not met.
    fn cross_bridges(&mut self, t: &mut Terms) {
        if !*self.bridges.has_shifts || std::mem::replace(&mut self.bridges.is_busy, true) {
            return;
        }
        loop {
            let (old, now) =
                (*self.bridges.met, (self.bridges.all.len(), self.bridges.windows.len()));
            if old == now || *self.bridges.crossings >= MOST_CROSSINGS {
                break;
            }
            *self.bridges.met = now;
            for window in if old.0 == now.0 { old.1 } else { 0 }..now.1 {
                for bridge in if window < old.1 { old.0 } else { 0 }..now.0 {
                    self.cross(t, self.bridges.windows[window].clone(), self.bridges.all[bridge]);
                }
            }
        }
        self.bridges.is_busy = false;
    }

    /// `Σ f(cell) = Σ f(value)`, where the window and the bridge overlap.
    fn cross(&mut self, t: &mut Terms, window: Window, bridge: Bridge) {
        let Window { summand, range: (lo, hi), is_checked, mut crossed } = window;
        if crossed.len() >= LONGEST_CROSSING
            || crossed.contains(&bridge.atom)
            || *self.bridges.crossings >= MOST_CROSSINGS
            || bridge.relation != Relation::Equal && summand != bridge.cell
        {
            return;
        }
        let x = t.variable(SortId::INT, &[]);
        let image =
            t.rewrite_open(summand, |_, part| (part == bridge.cell).then_some(bridge.value));
        if image == summand || t.op(image) != Op::Add && t.shifts(image, x, &[x]).len() > 1 {
            return;
        }
        *self.bridges.crossings += 1;
        if let (Some(lo), Some(hi)) = (bridge.extent.lo, bridge.extent.hi)
            && t.op(bridge.value) == t.op(bridge.cell)
        {
            // A leaf that repeats itself would pass a window on for ever, but the whole is one step.
            self.add_window(Window {
                summand,
                range: (lo, hi),
                is_checked,
                crossed: crossed.clone(),
            });
        }
        let lo = bridge.extent.lo.map_or(lo, |own| self.in_order(t, lo, own).1);
        let hi = bridge.extent.hi.map_or(hi, |own| self.in_order(t, hi, own).0);
        let [here, there] = [summand, image].map(|term| function_of(t, term));
        let (name, terms) = match bridge.relation {
            Relation::Equal => ("equal-windows", [here, there, lo, hi]),
            Relation::AtMost => ("ordered-windows", [here, there, lo, hi]),
            Relation::AtLeast => ("ordered-windows", [there, here, lo, hi]),
        };
        let Some(lemma) = self.law(t, (Basis::Shift, name), &terms) else { return };
        self.discharge(t, &lemma, bridge.atom, |t, index| vec![bridge.shift.undo(t, index)]);
        let lemma = lemma.given(t, bridge.extent.condition);
        let lemma = if is_checked { lemma } else { lemma.unchecked(t) };
        self.learn(t, lemma);
        if let [shift] = t.shifts(image, x, &[x])[..] {
            crossed.push(bridge.atom);
            let (summand, range) = (shift.remove(t, x, image), shift.range(t, (lo, hi)));
            self.add_window(Window { summand, range, is_checked, crossed });
        }
    }
}

/// Whether two reads differ at most in the arguments that mention a variable.
fn is_same_row(t: &Terms, a: TermId, b: TermId) -> bool {
    let mut pairs = t.args(a).iter().zip(t.args(b));
    t.op(a) == t.op(b) && pairs.all(|(&a, &b)| a == b || !t.is_closed(a))
}

/// The ways to write a literal as a relation between one read and the rest.
fn solved_for_reads(t: &mut Terms, x: TermId, literal: TermId) -> Vec<(TermId, TermId, Relation)> {
    let is_read = |t: &Terms, term: TermId| matches!(t.op(term), Op::App(_)) && t.mentions(term, x);
    let (atom, is_negated) = match (t.op(literal), t.args(literal)) {
        (Op::Not, &[atom]) => (atom, true),
        _ => (literal, false),
    };
    let (op @ (Op::Eq | Op::Le), &[a, b]) = (t.op(atom), t.args(atom)) else { return Vec::new() };
    let sides = match (op, is_negated) {
        (Op::Eq, false) => [(a, b, Relation::Equal), (b, a, Relation::Equal)],
        (Op::Le, false) => [(a, b, Relation::AtMost), (b, a, Relation::AtLeast)],
        (Op::Le, true) if t.sort(a) == SortId::INT => {
            [(a, t.offset(b, 1), Relation::AtLeast), (b, t.offset(a, -1), Relation::AtMost)]
        }
        _ => return Vec::new(),
    };
    sides.into_iter().filter(|&(cell, ..)| is_read(t, cell)).collect()
}
