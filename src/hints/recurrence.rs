//! Recurrences. By `∀x ∈ lo..hi. t[x + 1] = t[x] + e(x)` any two reads of `t` differ by a total of `e`,
//! which no number of instances would show. Likewise for a running maximum or minimum.

use super::Facts;
use super::bridge::{Extent, Wiring};
use super::kernel::Universal;
use crate::rules::Basis;
use crate::scoped::{List, Saved, Table, scoped};
use crate::simplify::Guard;
use crate::simplify::Shift;
use crate::term::{Int, Linear, Op, SortId, TermId, Terms};
use crate::tuning::MOST_CROSSINGS;

/// `∀variables. clause`, where the clause says how `cell` at `x + 1` comes from `cell`.
#[derive(Clone)]
struct Recurrence {
    /// With `x` for the index of `cell`.
    universal: Universal,
    x: TermId,
    /// A read whose arguments are variables or ground, with each variable among them.
    cell: TermId,
    /// The other literals of the clause: bounds on `x`, or without it.
    exemptions: TermId,
    /// What the next cell is combined with.
    operand: TermId,
    growth: Growth,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Growth {
    Sum,
    Greatest,
    Least,
}

#[derive(Default)]
pub struct Recurrences {
    all: List<Recurrence>,
    /// The first index at which each is read, by its position and the row that is read.
    anchors: Table<(usize, TermId), TermId>,
    /// How many recurrences and reads have met.
    met: Saved<(usize, usize)>,
    count: Saved<usize>,
}
scoped!(Recurrences: all, anchors, met, count);

impl Facts {
    pub(super) fn find_recurrences(&mut self, t: &mut Terms, universal: &Universal) {
        let Universal { ref variables, body, .. } = *universal;
        for (position, &x) in variables.iter().enumerate() {
            let shifts = t.shifts(body, x, variables);
            for &shift in shifts.iter().filter(|_| shifts.len() > 1) {
                let (body, moved) = (shift.remove(t, x, body), Some((position, shift)));
                for body in beside_base_case(t, x, body) {
                    let clause = Universal { body, moved, ..universal.clone() };
                    self.recurrences.all.extend(as_recurrence(t, clause, x));
                }
            }
        }
    }

    pub(super) fn has_summed_recurrences(&self) -> bool {
        *self.recurrences.count > 0
    }

    pub(super) fn recurrence_wirings(&self, t: &mut Terms) -> Vec<Wiring> {
        let wiring = |recurrence: &Recurrence| {
            let Recurrence { x, cell, exemptions, operand, growth, .. } = *recurrence;
            let atom = recurrence.universal.atom;
            let extent = (t.args(cell) == [x] && growth == Growth::Sum)
                .then(|| self.extent_beside(t, atom, x, exemptions))?;
            Some(Wiring { atom, extent, cell, value: operand, is_increment: true })
        };
        self.recurrences.all.iter().filter_map(wiring).collect()
    }

    /// Where `atom` holds and none of the exemptions does.
    fn extent_beside(&self, t: &mut Terms, atom: TermId, x: TermId, exemptions: TermId) -> Extent {
        let clause = t.guarded(x, exemptions);
        let exempt = t.or(&clause.others);
        let parts = [atom, t.not(exempt)];
        let condition = t.and(&parts);
        self.extent(t, condition, &clause)
    }

    /// Ties the reads so far to their recurrences. Reads that this adds are left alone.
    pub(super) fn sum_recurrences(&mut self, t: &mut Terms) {
        let (old, now) =
            (*self.recurrences.met, (self.recurrences.all.len(), self.kernel.reads.len()));
        for position in 0..now.0 {
            let recurrence = self.recurrences.all[position].clone();
            for read in if position < old.0 { old.1 } else { 0 }..now.1 {
                self.sum_up_to(t, position, &recurrence, self.kernel.reads[read]);
            }
        }
        *self.recurrences.met = (now.0, self.kernel.reads.len());
    }

    /// Instantiates the universals that speak of one read of a function at a time, at this one.
    fn state_base_cases(&mut self, t: &mut Terms, read: TermId) {
        for at in 0..self.kernel.universals.len().min(MOST_CROSSINGS) {
            let Universal { variables, body, .. } = self.kernel.universals[at].clone();
            let mut reads = t.post_order(&[body], |part| !t.is_closed(part));
            reads.retain(|&part| t.op(part) == t.op(read));
            let &[pattern] = &reads[..] else { continue };
            let value =
                |x: &TermId| Some(t.args(read)[t.args(pattern).iter().position(|arg| arg == x)?]);
            if let Some(points) = variables.iter().map(value).collect::<Option<Vec<_>>>() {
                let lemma = self.instance(t, at, &points);
                self.learn(t, lemma);
            }
        }
    }

    fn sum_up_to(&mut self, t: &mut Terms, position: usize, recurrence: &Recurrence, read: TermId) {
        let Recurrence { ref universal, x, cell, exemptions, operand, growth } = *recurrence;
        let atom = universal.atom;
        if t.op(read) != t.op(cell) || *self.recurrences.count >= MOST_CROSSINGS {
            return;
        }
        let mut pairs: Vec<(TermId, TermId)> =
            t.args(cell).iter().copied().zip(t.args(read).iter().copied()).collect();
        pairs.retain(|&(parameter, _)| !t.is_closed(parameter));
        let Some(own) = pairs.iter().position(|&(parameter, _)| parameter == x) else { return };
        let (_, index) = pairs.remove(own);
        let [row, exemptions, operand] =
            [cell, exemptions, operand].map(|term| t.instantiate(term, &pairs));
        let extent @ Extent { lo, hi, .. } = self.extent_beside(t, atom, x, exemptions);
        let first = *self.recurrences.anchors.get_or((position, row), || index);
        let anchor = lo.or(hi).unwrap_or(first);
        *self.recurrences.count += 1;
        let start = t.instantiate(row, &[(x, anchor)]);
        self.state_base_cases(t, start);
        let below = (lo.is_some() || hi.is_none()).then_some((anchor, index));
        for range in below.into_iter().chain(lo.is_none().then_some((index, anchor))) {
            let name = match growth {
                Growth::Sum => "running-sum",
                Growth::Greatest => "running-maximum",
                Growth::Least => "running-minimum",
            };
            let terms = [t.lambda(&[x], row), t.lambda(&[x], operand), range.0, range.1];
            let Some(lemma) = self.law(t, (Basis::Recurrence, name), &terms) else { continue };
            self.discharge(t, &lemma, atom, |t, index| {
                let point =
                    |y: &TermId| pairs.iter().find(|own| own.0 == *y).map_or(index, |own| own.1);
                universal.unmoved(t, &Vec::from_iter(universal.variables.iter().map(point)))
            });
            let mut conditions = vec![extent.condition];
            conditions.extend(hi.map(|hi| t.le(range.1, hi)));
            let condition = t.and(&conditions);
            let lemma = lemma.given(t, condition);
            self.learn(t, lemma);
        }
    }
}

/// What a clause says above and below a ground value that it singles out for `x`, or else the clause.
fn beside_base_case(t: &mut Terms, x: TermId, body: TermId) -> Vec<TermId> {
    let parts = t.post_order(&[body], |part| t.mentions(part, x) && !t.op(part).binds());
    let pin = parts.into_iter().find_map(|atom| match t.guard_on(x, atom)? {
        Guard::Is(value) if t.is_closed(value) => Some((atom, value)),
        _ => None,
    });
    let Some((atom, value)) = pin else { return vec![body] };
    let elsewhere = t.rewrite_open(body, |_, part| (part == atom).then_some(TermId::FALSE));
    [t.le(x, value), t.le(value, x)].map(|exempt| t.or(&[exempt, elsewhere])).to_vec()
}

/// Reads a clause as `cell(x + 1) = cell(x) + operand`, or the same with a maximum or minimum.
fn as_recurrence(t: &mut Terms, universal: Universal, x: TermId) -> Option<Recurrence> {
    let (variables, body) = (&universal.variables.clone(), universal.body);
    let (mut exemptions, mut claims) = (Vec::new(), Vec::new());
    for part in t.disjuncts(body) {
        let is_bound = matches!(t.guard_on(x, part), Some(Guard::Below(_) | Guard::AtLeast(_)));
        if is_bound || !t.mentions(part, x) { &mut exemptions } else { &mut claims }.push(part);
    }
    let &[claim] = &claims[..] else { return None };
    let (Op::Eq, &[a, b]) = (t.op(claim), t.args(claim)) else { return None };
    if t.sort(a) != SortId::INT {
        return None;
    }
    let next = t.offset(x, 1);
    for (cell, _) in
        t.shifted_reads(claim, x, variables).into_iter().filter(|read| read.1 == Shift::NONE)
    {
        let open: Vec<TermId> =
            t.args(cell).iter().copied().filter(|&arg| !t.is_closed(arg)).collect();
        if open.len() != variables.len() || !variables.iter().all(|y| open.contains(y)) {
            continue;
        }
        let later = t.instantiate(cell, &[(x, next)]);
        for (a, b) in [(a, b), (b, a)] {
            let gap = t.minus(b, a);
            let sum = without(t, gap, &[(later, Int::NEG_ONE), (cell, Int::ONE)])
                .map(|increment| (increment, Growth::Sum));
            let Some((operand, growth)) =
                sum.or_else(|| rival_in(t, b, cell).filter(|_| a == later))
            else {
                continue;
            };
            let reads = t.post_order(&[operand], |part| t.mentions(part, x));
            if reads.iter().all(|&part| t.op(part) != t.op(cell)) {
                return Some(Recurrence {
                    universal,
                    x,
                    cell,
                    exemptions: t.or(&exemptions),
                    operand,
                    growth,
                });
            }
        }
    }
    None
}

/// The other operand, if `term` is a maximum or a minimum with `cell`.
fn rival_in(t: &Terms, term: TermId, cell: TermId) -> Option<(TermId, Growth)> {
    let (Op::Ite, &[condition, yes, no]) = (t.op(term), t.args(term)) else { return None };
    let growth = match (t.op(condition), t.args(condition)) {
        (Op::Le, order) if order == [no, yes] => Growth::Greatest,
        (Op::Le, order) if order == [yes, no] => Growth::Least,
        _ => return None,
    };
    [(yes, no), (no, yes)]
        .into_iter()
        .find(|&(own, _)| own == cell)
        .map(|(_, rival)| (rival, growth))
}

/// `term` less some multiples, which are taken out of both cases of a choice.
fn without(t: &mut Terms, term: TermId, multiples: &[(TermId, Int)]) -> Option<TermId> {
    let mut form = Linear::difference(t, term, TermId::ZERO);
    let mut missing = Vec::new();
    for (part, factor) in multiples {
        match form.take(*part) {
            Some(own) if own == *factor => {}
            Some(_) => return None,
            None => missing.push((*part, factor.clone())),
        }
    }
    if !missing.is_empty() {
        let is_choice = |(part, factor): &(TermId, Int)| t.op(*part) == Op::Ite && factor.is_one();
        let choice = &mut form.monomials.iter_mut().find(|monomial| is_choice(monomial))?.0;
        let &[condition, yes, no] = t.args(*choice) else { return None };
        let cases =
            crate::term::deep(|| Some((without(t, yes, &missing)?, without(t, no, &missing)?)))?;
        *choice = t.ite(condition, cases.0, cases.1);
    }
    Some(form.into_term(t))
}
