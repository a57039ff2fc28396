//! Folds, and `seq.replace_all`. A fold has a closed form if a query confirms one. Any other is a call of
//! a recursive function that is defined here.

use super::functions::{Functions, Helper, Prover, is_valid};
use crate::laws::Laws;
use crate::scoped::{Table, scoped};
use crate::term::{Op, SortId, TermId, Terms};

/// What is proved of the function of a fold.
#[derive(Clone, Copy)]
enum Step {
    /// A closed form, in terms of the start and the collection of that fold.
    Closed(Fold, TermId),
    /// The order of the elements does not matter.
    Commutes,
    Other,
}

/// By function and sort of collection.
#[derive(Default)]
pub struct Folds {
    steps: Table<(TermId, SortId), Step>,
}
scoped!(Folds: steps);

/// A fold of any collection from any start, and any element: each is a new variable.
#[derive(Clone, Copy)]
pub struct AnyFold(Fold, TermId);

impl AnyFold {
    /// Those variables, and the result of a step on them.
    pub fn parts(self, t: &mut Terms) -> [TermId; 4] {
        let AnyFold(fold, element) = self;
        [fold.start, fold.collection, element, fold.step(t, fold.start, element)]
    }
}

/// The parts of a fold.
#[derive(Clone, Copy)]
struct Fold {
    op: Op,
    function: TermId,
    start: TermId,
    collection: TermId,
}

impl Fold {
    fn of(t: &Terms, term: TermId) -> Option<Fold> {
        let &[function, start, collection] = t.args(term) else { return None };
        Some(Fold { op: t.op(term), function, start, collection })
    }

    fn step(self, t: &mut Terms, result: TermId, element: TermId) -> TermId {
        let arguments = if self.op == Op::SeqFold { [result, element] } else { [element, result] };
        arguments.into_iter().fold(self.function, |function, argument| {
            match (t.op(function), t.args(function)) {
                (Op::Lambda, &[variable, body]) => t.substitute(body, &[(variable, argument)]),
                _ => t.select(function, argument),
            }
        })
    }

    fn over(self, t: &mut Terms, start: TermId, collection: TermId) -> TermId {
        t.make(self.op, &[self.function, start, collection], t.sort(start))
    }

    fn key(self, t: &Terms) -> (TermId, SortId) {
        (self.function, t.sort(self.collection))
    }

    fn element_sort(self, t: &Terms) -> SortId {
        let (index, cell) = t.signature_of(self.collection);
        if self.op == Op::SeqFold { cell } else { index }
    }
}

impl Folds {
    /// The general case of a fold, unless one like it has been met.
    pub fn meet(&mut self, t: &mut Terms, term: TermId) -> Option<AnyFold> {
        let fold = Fold::of(t, term).filter(|fold| !self.steps.contains_key(&fold.key(t)))?;
        self.steps.insert(fold.key(t), Step::Other);
        let sorts = [t.sort(fold.start), t.sort(fold.collection), fold.element_sort(t)];
        let [start, collection, element] = sorts.map(|sort| t.fresh_variable(sort));
        Some(AnyFold(Fold { start, collection, ..fold }, element))
    }

    pub fn has_closed_form(&self, t: &Terms, term: TermId) -> bool {
        let step = Fold::of(t, term).and_then(|fold| self.steps.get(&fold.key(t)));
        matches!(step, Some(Step::Closed(..)))
    }

    /// Takes `form` for a fold, if it is the start when there is no element, and a step for one more.
    pub fn close(&mut self, t: &mut Terms, any: AnyFold, form: TermId, prove: &mut Prover) -> bool {
        let AnyFold(fold @ Fold { start, collection, .. }, element) = any;
        let (empty, unit, join) = match fold.op {
            Op::SeqFold => (Op::SeqEmpty, Op::SeqUnit, Op::SeqConcat),
            _ if t.is_set(collection) => (Op::Empty, Op::Singleton, Op::Union),
            _ => (Op::Empty, Op::Singleton, Op::UnionDisjoint),
        };
        let sort = t.sort(collection);
        let parts = [collection, t.make(unit, &[element], sort)];
        let [of_none, of_more] = [t.make(empty, &[], sort), t.make(join, &parts, sort)]
            .map(|elements| t.substitute(form, &[(collection, elements)]));
        let stepped = fold.step(t, form, element);
        let [begins, mut goes_on] = [[of_none, start], [of_more, stepped]]
            .map(|sides| t.make(Op::Eq, &sides, SortId::BOOL));
        if join == Op::Union {
            let cases = [t.make(Op::Member, &[element, collection], SortId::BOOL), goes_on];
            goes_on = t.make(Op::Or, &cases, SortId::BOOL);
        }
        let is_own = |&x: &TermId| x == start || x == collection || t.mentions(fold.function, x);
        let is_closed = t.free(form).iter().all(is_own)
            && [goes_on, begins].into_iter().all(|claim| is_valid(t, claim, prove));
        is_closed.then(|| self.steps.insert(fold.key(t), Step::Closed(fold, form))).is_some()
    }

    /// Notes that the order of the elements does not matter, if a query confirms it.
    pub fn commute(&mut self, t: &mut Terms, AnyFold(fold, element): AnyFold, prove: &mut Prover) {
        let other = t.fresh_variable(t.sort(element));
        let sides = [[element, other], [other, element]]
            .map(|order| order.into_iter().fold(fold.start, |result, x| fold.step(t, result, x)));
        let same = t.make(Op::Eq, &sides, SortId::BOOL);
        if fold.op == Op::Fold && is_valid(t, same, prove) {
            self.steps.insert(fold.key(t), Step::Commutes);
        }
    }

    /// A fold, whose collection is `collection`, as an input term without one at the top.
    pub(super) fn unfolded(
        &self,
        t: &mut Terms,
        functions: &mut Functions,
        term: TermId,
        collection: TermId,
    ) -> Option<TermId> {
        let fold = Fold { collection, ..Fold::of(t, term)? };
        let known = self.steps.get(&fold.key(t)).copied().unwrap_or(Step::Other);
        if let Step::Closed(any, form) = known {
            return Some(
                t.substitute(form, &[(any.start, fold.start), (any.collection, collection)]),
            );
        }
        let commutes = matches!(known, Step::Commutes);
        Some(match (t.op(collection), &t.args(collection).to_vec()[..]) {
            (Op::Empty | Op::SeqEmpty, _) => fold.start,
            (Op::Singleton | Op::SeqUnit, &[only]) if t.sort(only) == fold.element_sort(t) => {
                fold.step(t, fold.start, only)
            }
            (op @ (Op::SeqConcat | Op::UnionDisjoint), parts)
                if op == Op::SeqConcat || commutes =>
            {
                parts.iter().fold(fold.start, |result, &part| fold.over(t, result, part))
            }
            (Op::Union, &[ref others @ .., last])
                if commutes
                    && t.is_set(last)
                    && others.iter().all(|&part| t.op(part) == Op::Singleton) =>
            {
                let (mut result, mut seen) = (fold.over(t, fold.start, last), last);
                for &part in others {
                    let member = t.args(part)[0];
                    let cases = [
                        t.make(Op::Member, &[member, seen], SortId::BOOL),
                        result,
                        fold.step(t, result, member),
                    ];
                    result = t.make(Op::Ite, &cases, t.sort(result));
                    seen = t.make(Op::Union, &[part, seen], t.sort(seen));
                }
                result
            }
            _ if fold.op == Op::SeqFold => left_fold(t, functions, fold),
            _ => unordered_fold(t, functions, fold, commutes),
        })
    }
}

fn left_fold(t: &mut Terms, functions: &mut Functions, fold: Fold) -> TermId {
    let length = t.make(Op::VecLen, &[fold.collection], SortId::INT);
    let outer = t.free(fold.function).to_vec();
    let helper = (Helper::Fold(fold.function, t.sort(fold.collection)), &outer[..]);
    let arguments = [fold.start, fold.collection, length];
    functions.call_of_helper(t, helper, arguments, |t, [start, cells, end], call| {
        let last = t.offset(end, -1);
        let before = call(t, [start, cells, last]);
        let cell = t.make(Op::VecGet, &[cells, last], fold.element_sort(t));
        let cases = [t.le(end, TermId::ZERO), start, fold.step(t, before, cell)];
        t.make(Op::Ite, &cases, t.sort(start))
    })
}

fn unordered_fold(t: &mut Terms, functions: &mut Functions, fold: Fold, commutes: bool) -> TermId {
    let outer = t.free(fold.function).to_vec();
    let helper = (Helper::Fold(fold.function, t.sort(fold.collection)), &outer[..]);
    functions.call_of_helper(t, helper, [fold.start, fold.collection], |t, [start, all], call| {
        let member = t.make(Op::Choose, &[all], fold.element_sort(t));
        let taken = t.make(Op::Singleton, &[member], t.sort(all));
        let rest = t.make(Op::Minus, &[all, taken], t.sort(all));
        let before = if commutes { call(t, [start, rest]) } else { start };
        let mut value = fold.step(t, before, member);
        if !commutes {
            // With two elements or more the order is unspecified, and the equation says nothing.
            let cases = [t.make(Op::IsEmpty, &[rest], SortId::BOOL), value, call(t, [start, all])];
            value = t.make(Op::Ite, &cases, t.sort(start));
        }
        let cases = [t.make(Op::IsEmpty, &[all], SortId::BOOL), start, value];
        t.make(Op::Ite, &cases, t.sort(start))
    })
}

/// `seq.replace_all`, as a function that recurses as its law does.
pub(super) fn replaced_throughout(
    t: &mut Terms,
    (functions, laws): (&mut Functions, &mut Laws),
    term: TermId,
) -> Option<TermId> {
    let helper = (Helper::ReplaceAll(t.sort(term)), &[][..]);
    let arguments: [TermId; 3] = t.args(term).try_into().ok()?;
    Some(functions.call_of_helper(t, helper, arguments, |t, own, call| {
        let Some(equation) = laws.fact(t, "replace-all-step", &own) else { return call(t, own) };
        t.rewrite(t.args(equation)[1], Terms::make, |t, part| {
            let arguments = t.args(part).try_into().ok()?;
            (t.op(part) == Op::SeqReplaceAll).then(|| call(t, arguments))
        })
    }))
}
