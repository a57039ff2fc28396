//! Writes, cases and the ends of ranges are taken out of a total. What is left is a function of whatever in
//! its summand does not vary, so that equal totals are equal to the engine.

use super::parts::any_element;
use super::store::{Ask, Key, Range, Role, Sketch, Step, Summand, elements};
use crate::simplify::Guard;
use crate::term::{Int, Linear, Op, SortId, SortKind, TermId, Terms, deep};
use crate::tuning::LONGEST_PEELED_END;

/// Numbers of variables that nothing else uses.
const HOLE: u32 = 1000;
const VARYING: u32 = 1001;

/// A term with a hole for each greatest part that lacks `k`, and those parts.
fn shape(t: &mut Terms, term: TermId, k: TermId) -> (TermId, Vec<TermId>) {
    let (op, sort) = (t.op(term), t.sort(term));
    if term == k {
        return (t.numbered_variable(sort, VARYING), Vec::new());
    } else if !t.mentions(term, k) {
        return (t.numbered_variable(sort, HOLE), vec![term]);
    }
    let mut parts = Vec::new();
    for arg in t.args(term).to_vec() {
        let is_kept = matches!(op, Op::Ite | Op::Mul) && t.op(arg).is_literal();
        parts.push(if is_kept { (arg, Vec::new()) } else { deep(|| shape(t, arg, k)) });
    }
    if matches!(op, Op::Eq | Op::And | Op::Or | Op::Add) {
        parts.sort_by_key(|part| part.0);
    }
    let (args, fillings): (Vec<TermId>, Vec<Vec<TermId>>) = parts.into_iter().unzip();
    (t.make(op, &args, sort), fillings.concat())
}

/// A shape with a new variable in each hole.
fn filled(t: &mut Terms, shape: TermId, variables: &mut Vec<TermId>) -> TermId {
    let sort = t.sort(shape);
    if shape == t.numbered_variable(sort, HOLE) {
        variables.push(t.fresh_variable(sort));
        return variables[variables.len() - 1];
    }
    let args = t.args(shape).to_vec().into_iter();
    let args = Vec::from_iter(args.map(|arg| deep(|| filled(t, arg, variables))));
    t.make(t.op(shape), &args, sort)
}

impl Sketch {
    /// `None` if the term is no total.
    pub(super) fn total(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let (op, args) = (t.op(term), t.args(term).to_vec());
        let (k, body, range, ask) = match (op, &args[..]) {
            _ if t.sort(term) == SortId::REAL => return None,
            (Op::Total, &[k, body]) => (k, body, None, Ask::Sum),
            (Op::Finite, &[k, body]) => (k, body, None, Ask::IsFinite),
            (Op::ArraySum | Op::ArrayCount, &[cells, lo, hi]) => {
                let k = t.variable(SortId::INT, &args);
                let cell = t.select(cells, k);
                (
                    k,
                    if op == Op::ArraySum { cell } else { t.indicator(cell) },
                    Some([lo, hi]),
                    Ask::Sum,
                )
            }
            (Op::Card | Op::Sum, [weights @ .., of]) => {
                let (k, count) = any_element(t, *of, &args);
                let weight = weights.first().map_or(TermId::ONE, |&own| t.select(own, k));
                let body = match t.as_guarded(count) {
                    Some((is_member, _)) => t.when(is_member, weight),
                    None => t.product(count, weight),
                };
                (k, body, None, Ask::Sum)
            }
            (Op::HasSum, &[cells, sum]) if t.sort(sum) == SortId::INT => {
                let k = t.variable(t.signature_of(cells).0, &args);
                let (cell, sum) = (t.select(cells, k), self.ground(t, sum));
                let total = self.total_of(t, k, cell, None, Ask::Sum);
                let both = [self.total_of(t, k, cell, None, Ask::IsFinite), t.eq(total, sum)];
                return Some(t.and(&both));
            }
            (Op::VecSum, &[cells]) if t.is_sequence(t.sort(cells)) => {
                let cell = t.variable(SortId::INT, &args);
                return Some(self.tally(t, cells, cell, cell));
            }
            _ => return None,
        };
        Some(self.total_of(t, k, body, range, ask))
    }

    /// The sum of `body` over the cells of a sequence.
    pub(super) fn tally(
        &mut self,
        t: &mut Terms,
        cells: TermId,
        cell: TermId,
        body: TermId,
    ) -> TermId {
        let (args, length) = (t.args(cells).to_vec(), self.length(t, cells));
        let at = |t: &mut Terms, cells: TermId, k: TermId| {
            let read = t.make(Op::VecGet, &[cells, k], t.sort(cell));
            t.substitute(body, &[(cell, read)])
        };
        let (cells, range) = match (t.op(cells), &args[..], self.longest) {
            (.., Some(longest)) => {
                let most = t.int(longest);
                self.limits.insert(t.le(length, most));
                let parts = Vec::from_iter((0..longest).map(|k| {
                    let k = t.int(k);
                    let (is_inside, part) = (t.lt(k, length), at(t, cells, k));
                    t.when(is_inside, part)
                }));
                let sum = t.sum(&parts);
                return self.ground(t, sum);
            }
            (Op::SeqConcat | Op::SeqRev, ..) => {
                let parts = args.iter().map(|&piece| deep(|| self.tally(t, piece, cell, body)));
                let parts = Vec::from_iter(parts);
                return t.sum(&parts);
            }
            (Op::SeqExtract, &[of, start, most], _) => (of, self.extent(t, [of, start, most])),
            _ => (cells, [TermId::ZERO, self.part(t, cells, &[Step::Length])]),
        };
        let k = t.variable(SortId::INT, &[cells, body, range[0], range[1]]);
        let summand = at(t, cells, k);
        self.total_of(t, k, summand, Some(range), Ask::Sum)
    }

    pub(super) fn total_of(
        &mut self,
        t: &mut Terms,
        k: TermId,
        body: TermId,
        range: Range,
        ask: Ask,
    ) -> TermId {
        let (body, range) =
            (self.ground(t, body), range.map(|ends| ends.map(|end| self.ground(t, end))));
        self.reduced(t, k, body, range, if range.is_some() { Ask::SumOfRange } else { ask })
    }

    fn reduced(
        &mut self,
        t: &mut Terms,
        k: TermId,
        body: TermId,
        range: Range,
        ask: Ask,
    ) -> TermId {
        if let Some(&known) = self.totals.get(&(k, body, range, ask)) {
            return known;
        }
        let total = deep(|| self.reduce(t, k, body, range, ask));
        self.totals.insert((k, body, range, ask), total);
        total
    }

    fn reduce(&mut self, t: &mut Terms, k: TermId, body: TermId, range: Range, ask: Ask) -> TermId {
        if !t.mentions(body, k) {
            return match (range, ask) {
                (Some([lo, hi]), _) => {
                    let length = t.length(lo, hi);
                    t.product(length, body)
                }
                (_, Ask::IsFinite) => t.eq(body, TermId::ZERO),
                _ => TermId::ZERO,
            };
        }
        if let (Some(world), SortKind::Declared(_), Ask::Sum) = (self.world, t.kind(t.sort(k)), ask)
        {
            let parts = Vec::from_iter(
                elements(t, t.sort(k), world)
                    .into_iter()
                    .map(|own| t.instantiate(body, &[(k, own)])),
            );
            return t.sum(&parts);
        }
        let assuming = |t: &mut Terms, atom: TermId, holds: bool| {
            t.rewrite_open(body, |_, part| (part == atom).then_some(TermId::of_bool(holds)))
        };
        let varying = t.post_order(&[body], |part| t.mentions(part, k));
        for &atom in &varying {
            if t.op(atom) == Op::Eq
                && let Some(Guard::Is(point)) = t.guard_on(k, atom)
            {
                let elsewhere = assuming(t, atom, false);
                let rest = self.reduced(t, k, elsewhere, range, ask);
                if ask == Ask::IsFinite {
                    return rest;
                }
                let [new, old] = [body, elsewhere].map(|own| t.instantiate(own, &[(k, point)]));
                let is_inside = range.map_or(TermId::TRUE, |[lo, hi]| t.within(lo, point, hi));
                let change = t.minus(new, old);
                let change = t.when(is_inside, change);
                return t.sum(&[rest, change]);
            }
        }
        let tests = varying.iter().rev().filter(|&&part| t.op(part) == Op::Ite);
        if let Some(test) = tests.map(|&part| t.args(part)[0]).find(|&test| !t.mentions(test, k)) {
            let [yes, no] = [true, false].map(|holds| {
                let case = assuming(t, test, holds);
                self.reduced(t, k, case, range, ask)
            });
            return t.ite(test, yes, no);
        }
        let form = Linear::difference(t, body, TermId::ZERO);
        if form != Linear::unknown(body) {
            let constant = (t.int(form.constant), Int::ONE);
            let parts = form.monomials.into_iter().chain([constant]);
            let parts = Vec::from_iter(
                parts.map(|(own, factor)| (factor, self.reduced(t, k, own, range, ask))),
            );
            return match ask {
                Ask::IsFinite => t.and(&Vec::from_iter(parts.into_iter().map(|part| part.1))),
                _ => t.combination(parts),
            };
        }
        range.and_then(|range| self.by_ends(t, k, body, range)).unwrap_or_else(|| {
            let (shape, mut args) = shape(t, body, k);
            args.extend(range.into_iter().flatten());
            let sort = if ask == Ask::IsFinite { SortId::BOOL } else { SortId::INT };
            let (total, is_new) = self.apply(t, Key::Total(shape, ask), &args, sort);
            if is_new && ask != Ask::IsFinite {
                let (mut parameters, variable) =
                    (Vec::new(), t.numbered_variable(t.sort(k), VARYING));
                let body = filled(t, shape, &mut parameters);
                let sorts =
                    Vec::from_iter(parameters.iter().map(|&own| t.sort(own)).chain([SortId::INT]));
                let running = t.fresh_function("running", &sorts, SortId::INT);
                self.give_role(
                    t,
                    total,
                    Role::Total(Summand { parameters, variable, body, running }),
                );
            }
            total
        })
    }

    /// Moves an end such as `i + 1` one step toward `i`.
    fn by_ends(
        &mut self,
        t: &mut Terms,
        k: TermId,
        body: TermId,
        ends: [TermId; 2],
    ) -> Option<TermId> {
        if t.le(ends[1], ends[0]) == TermId::TRUE {
            return Some(TermId::ZERO);
        }
        let (side, step) = [1, 0].into_iter().find_map(|side| {
            let offset =
                i64::try_from(Linear::difference(t, ends[side], TermId::ZERO).constant).ok()?;
            (1..=LONGEST_PEELED_END).contains(&offset.abs()).then_some((side, -offset.signum()))
        })?;
        let mut moved = ends;
        moved[side] = t.offset(ends[side], step);
        let (point, shrinks) =
            (if step > 0 { ends[side] } else { moved[side] }, (step > 0) == (side == 0));
        let [lo, hi] = if shrinks { ends } else { moved };
        let (is_inside, cell) = (t.within(lo, point, hi), t.instantiate(body, &[(k, point)]));
        let (rest, cell) =
            (self.reduced(t, k, body, Some(moved), Ask::SumOfRange), t.when(is_inside, cell));
        Some(if shrinks { t.sum(&[rest, cell]) } else { t.minus(rest, cell) })
    }
}
