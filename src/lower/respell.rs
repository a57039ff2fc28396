//! Input terms that are better lowered as other input terms: what does not depend on where cells lie
//! is taken through the operators that only move them, so that it never meets a shift.

use super::Lowering;
use super::member::is_set;
use super::sequence::is_sequence;
use crate::term::{Op, SortId, SortKind, TermId, Terms, deep};

/// Builders of input terms, which do not simplify.
impl Terms {
    /// A variable for a `lambda` of lowering's own. It is apart from those of kernel forms, as the
    /// input's are.
    pub(super) fn input_variable(&mut self, sort: SortId, avoid: &[TermId]) -> TermId {
        let mut number = Terms::NUMBERED_VARIABLES / 4;
        loop {
            let variable = self.make(Op::Var(number), &[], sort);
            if !avoid.iter().any(|&term| self.mentions(term, variable)) {
                return variable;
            }
            number += 1;
        }
    }

    /// The sorts that a function or collection takes and gives.
    pub fn signature_of(&self, function: TermId) -> (SortId, SortId) {
        self.index_and_cell(self.sort(function)).unwrap_or((SortId::INT, SortId::INT))
    }

    pub(super) fn select(&mut self, function: TermId, argument: TermId) -> TermId {
        self.make(Op::Select, &[function, argument], self.signature_of(function).1)
    }

    pub(super) fn zero_of(&mut self, sort: SortId) -> TermId {
        if sort == SortId::REAL { self.decimal(0.into()) } else { TermId::ZERO }
    }

    /// `λv. body(v)`, where the body is made of `parts`.
    pub(super) fn function_of(
        &mut self,
        sort: SortId,
        parts: &[TermId],
        body: impl FnOnce(&mut Terms, TermId) -> TermId,
    ) -> TermId {
        let variable = self.input_variable(sort, parts);
        let body = body(self, variable);
        self.lambda(&[variable], body)
    }

    fn composed(&mut self, outer: TermId, inner: TermId) -> TermId {
        self.function_of(self.signature_of(inner).0, &[outer, inner], |t, v| {
            let middle = t.select(inner, v);
            t.select(outer, middle)
        })
    }

    /// `weight` where the predicate holds, and zero elsewhere.
    fn restricted(&mut self, predicate: TermId, weight: TermId) -> TermId {
        let (argument, result) = self.signature_of(weight);
        self.function_of(argument, &[predicate, weight], |t, v| {
            let args = [t.select(predicate, v), t.select(weight, v), t.zero_of(result)];
            t.make(Op::Ite, &args, result)
        })
    }

    pub(super) fn mapped(&mut self, function: TermId, vector: TermId) -> TermId {
        let cell = self.signature_of(function).1;
        let kind = if is_sequence(self, self.sort(vector)) {
            SortKind::Seq(cell)
        } else {
            SortKind::Vec(cell)
        };
        let sort = self.intern_sort(kind);
        self.make(Op::VecMap, &[function, vector], sort)
    }

    pub fn bag_of(&mut self, vector: TermId) -> TermId {
        let sort = self.intern_sort(SortKind::Bag(self.signature_of(vector).1));
        self.make(Op::VecBagOf, &[vector], sort)
    }

    /// `term` with another last argument.
    fn applied_to(&mut self, term: TermId, last: TermId) -> TermId {
        let mut args = self.args(term).to_vec();
        args.pop();
        args.push(last);
        self.make(self.op(term), &args, self.sort(term))
    }

    /// The operator of `term` on each argument of `whole`, joined by `join`.
    fn distributed(&mut self, term: TermId, whole: TermId, join: Op) -> TermId {
        let mut parts = self.args(whole).to_vec();
        for part in &mut parts[usize::from(join == Op::Ite)..] {
            *part = self.applied_to(term, *part);
        }
        self.make(join, &parts, self.sort(term))
    }

    /// `s` with `patch` in the place of the first `pattern`, and `finish` applied to what follows.
    pub(super) fn replaced(
        &mut self,
        [s, pattern, patch]: [TermId; 3],
        finish: impl FnOnce(&mut Terms, TermId) -> TermId,
    ) -> TermId {
        let sort = self.sort(s);
        let place = self.make(Op::SeqIndexOf, &[s, pattern, TermId::ZERO], SortId::INT);
        let [whole, skipped] = [s, pattern].map(|each| self.make(Op::VecLen, &[each], SortId::INT));
        let next = self.make(Op::Add, &[place, skipped], SortId::INT);
        let before = self.make(Op::SeqExtract, &[s, TermId::ZERO, place], sort);
        let after = self.make(Op::SeqExtract, &[s, next, whole], sort);
        let parts = [before, patch, finish(self, after)];
        let cases = [
            self.make(Op::Le, &[TermId::ZERO, place], SortId::BOOL),
            self.make(Op::SeqConcat, &parts, sort),
            s,
        ];
        self.make(Op::Ite, &cases, sort)
    }
}

impl Lowering {
    /// Follows definitions and other spellings until the term has neither.
    pub(super) fn resolve(&mut self, t: &mut Terms, mut term: TermId) -> TermId {
        loop {
            term = self.definitions.resolve(t, term);
            match self.respelled(t, term) {
                Some(other) => term = other,
                None => return term,
            }
        }
    }

    pub(super) fn respelled(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let on_sequence = t.args(term).last().is_some_and(|&last| is_sequence(t, t.sort(last)));
        let spell: fn(&mut Self, &mut Terms, TermId) -> Option<TermId> = match t.op(term) {
            Op::VecMap | Op::SeqFilter if on_sequence => Self::cell_by_cell,
            Op::VecBagOf | Op::VecSum if on_sequence => Self::in_any_order,
            Op::SeqUpdate | Op::SeqReplace | Op::SeqReplaceAll => Self::patched,
            Op::SeqContains => Self::contained,
            Op::Sum => Self::weighted,
            Op::Fold | Op::SeqFold => Self::unfolded_fold,
            Op::App(symbol) if self.recursion.defines(symbol) => {
                |this, t, call| this.closed_call(t, call)
            }
            _ => return None,
        };
        if let Some(&known) = self.spellings.get(&term) {
            return known;
        }
        if self.is_stopped() {
            return None;
        }
        let other = deep(|| spell(self, t, term));
        self.spellings.insert(term, other);
        other
    }

    /// Maps and filters go to the parts of a sequence, and end as one map of one filter.
    fn cell_by_cell(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let (op, sort, &[function, inner]) = (t.op(term), t.sort(term), t.args(term)) else {
            return None;
        };
        let inner = self.resolve(t, inner);
        Some(match (op, t.op(inner), &t.args(inner).to_vec()[..]) {
            (_, join @ (Op::SeqConcat | Op::SeqRev | Op::Ite | Op::SeqEmpty), _) => {
                t.distributed(term, inner, join)
            }
            (Op::VecMap, Op::SeqUnit, &[cell]) => {
                let cell = t.select(function, cell);
                t.make(Op::SeqUnit, &[cell], sort)
            }
            (Op::VecMap, Op::VecMap, &[first, cells]) => {
                let both = t.composed(function, first);
                t.mapped(both, cells)
            }
            (Op::SeqFilter, Op::SeqUnit, &[cell]) => {
                let cases = [t.select(function, cell), inner, t.make(Op::SeqEmpty, &[], sort)];
                t.make(Op::Ite, &cases, sort)
            }
            (Op::SeqFilter, Op::VecMap, &[first, cells]) => {
                let predicate = t.composed(function, first);
                let kept = t.make(Op::SeqFilter, &[predicate, cells], t.sort(cells));
                t.mapped(first, kept)
            }
            (Op::SeqFilter, Op::SeqFilter, &[first, cells]) => {
                let both = t.function_of(t.signature_of(first).0, &[first, function], |t, v| {
                    let parts = [first, function].map(|predicate| t.select(predicate, v));
                    t.make(Op::And, &parts, SortId::BOOL)
                });
                t.make(Op::SeqFilter, &[both, cells], sort)
            }
            _ => return None,
        })
    }

    /// The sum and the bag of a sequence.
    fn in_any_order(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let (is_sum, sort) = (t.op(term) == Op::VecSum, t.sort(term));
        let inner = self.resolve(t, t.args(term)[0]);
        Some(match (t.op(inner), &t.args(inner).to_vec()[..]) {
            (Op::SeqConcat, _) => {
                t.distributed(term, inner, if is_sum { Op::Add } else { Op::UnionDisjoint })
            }
            (Op::Ite, _) => t.distributed(term, inner, Op::Ite),
            (Op::SeqRev, &[cells]) => t.applied_to(term, cells),
            (Op::SeqEmpty, _) if is_sum => t.zero_of(sort),
            (Op::SeqEmpty, _) => t.make(Op::Empty, &[], sort),
            (Op::SeqUnit, &[cell]) if is_sum => cell,
            (Op::SeqUnit, &[cell]) => t.make(Op::Singleton, &[cell], sort),
            (Op::SeqOfArray, args) => {
                t.make(if is_sum { Op::ArraySum } else { Op::ArrayBagOf }, args, sort)
            }
            (Op::SeqFilter, &[predicate, cells]) if !is_sum => {
                let all = t.bag_of(cells);
                t.make(Op::Filter, &[predicate, all], sort)
            }
            (Op::SeqFilter, &[predicate, cells]) => {
                let itself = t.function_of(sort, &[], |_, v| v);
                let weight = t.restricted(predicate, itself);
                let weights = t.mapped(weight, cells);
                t.applied_to(term, weights)
            }
            (Op::VecMap, &[function, cells]) => {
                let cells = self.resolve(t, cells);
                let bag = (t.op(cells) == Op::SeqFilter).then(|| t.bag_of(cells))?;
                let bag = self.resolve(t, bag);
                t.make(if is_sum { Op::Sum } else { Op::Image }, &[function, bag], sort)
            }
            _ => return None,
        })
    }

    fn patched(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let (op, sort, &[whole, second, patch]) = (t.op(term), t.sort(term), t.args(term)) else {
            return None;
        };
        if op == Op::SeqReplace {
            return Some(t.replaced([whole, second, patch], |_, rest| rest));
        }
        let (second, patch) = (self.resolve(t, second), self.resolve(t, patch));
        let only = |t: &Terms, unit: TermId| (t.op(unit) == Op::SeqUnit).then(|| t.args(unit)[0]);
        if op == Op::SeqUpdate {
            let cell = only(t, patch)?;
            return Some(t.make(Op::VecSet, &[whole, second, cell], sort));
        }
        let is_short = only(t, patch).is_some() || t.op(patch) == Op::SeqEmpty;
        let Some(old) = only(t, second).filter(|_| is_short) else {
            return Some(self.replaced_throughout(t, [whole, second, patch]));
        };
        let (cell, is_old) =
            (t.sort(old), |t: &mut Terms, v| t.make(Op::Eq, &[v, old], SortId::BOOL));
        if t.op(patch) == Op::SeqEmpty {
            let is_kept = t.function_of(cell, &[old], |t, v| {
                let same = is_old(t, v);
                t.not(same)
            });
            return Some(t.make(Op::SeqFilter, &[is_kept, whole], sort));
        }
        let new = only(t, patch)?;
        let swap = t.function_of(cell, &[old, new], |t, v| {
            let cases = [is_old(t, v), new, v];
            t.make(Op::Ite, &cases, cell)
        });
        Some(t.mapped(swap, whole))
    }

    /// One cell is in a sequence if it is in some part.
    fn contained(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let &[whole, part] = t.args(term) else { return None };
        let (whole, part) = (self.resolve(t, whole), self.resolve(t, part));
        let (Op::SeqUnit, &[cell]) = (t.op(part), t.args(part)) else { return None };
        let within =
            |t: &mut Terms, inner: TermId| t.make(Op::SeqContains, &[inner, part], SortId::BOOL);
        match (t.op(whole), &t.args(whole).to_vec()[..]) {
            (Op::SeqConcat | Op::SeqRev, parts) => {
                let cases: Vec<TermId> = parts.iter().map(|&inner| within(t, inner)).collect();
                Some(t.or(&cases))
            }
            (Op::SeqFilter, &[predicate, inner]) => {
                let facts = [t.select(predicate, cell), within(t, inner)];
                Some(t.and(&facts))
            }
            _ => None,
        }
    }

    /// `set.sum` and `bag.sum` of a collection that has some structure.
    fn weighted(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let (sort, &[weight, bag]) = (t.sort(term), t.args(term)) else { return None };
        let bag = self.resolve(t, bag);
        let sum = |t: &mut Terms, weight, bag| t.make(Op::Sum, &[weight, bag], sort);
        Some(match (t.op(bag), &t.args(bag).to_vec()[..]) {
            (Op::Empty, _) => t.zero_of(sort),
            (Op::Singleton, &[only]) if t.sort(only) == t.signature_of(weight).0 => {
                t.select(weight, only)
            }
            (Op::UnionDisjoint, _) => t.distributed(term, bag, Op::Add),
            (Op::Ite, _) => t.distributed(term, bag, Op::Ite),
            (Op::Support, &[set]) if is_set(t, set) => sum(t, weight, set),
            (Op::Filter, &[predicate, inner]) => {
                let weight = t.restricted(predicate, weight);
                sum(t, weight, inner)
            }
            (Op::Image, &[function, inner]) if !is_set(t, bag) => {
                let weight = t.composed(weight, function);
                sum(t, weight, inner)
            }
            (Op::VecBagOf, &[vector]) => {
                let weights = t.mapped(weight, vector);
                t.make(Op::VecSum, &[weights], sort)
            }
            (Op::ArrayBagOf, &[array, lo, hi]) => {
                let weights = t.composed(weight, array);
                t.make(Op::ArraySum, &[weights, lo, hi], sort)
            }
            (Op::ArrayIndices, &[predicate, lo, hi]) => {
                let weights = t.restricted(predicate, weight);
                t.make(Op::ArraySum, &[weights, lo, hi], sort)
            }
            (Op::Range, &[lo, last]) => {
                let hi = t.make(Op::Add, &[last, TermId::ONE], SortId::INT);
                t.make(Op::ArraySum, &[weight, lo, hi], sort)
            }
            _ => return None,
        })
    }
}
