//! Folds, and `seq.replace_all`. A fold whose step is a known combination has a closed form. Any other
//! is a call of a recursive function that lowering defines.

use super::combination::Combination;
use super::{Function, Prover};
use crate::lower::Lowering;
use crate::lower::member::is_set;
use crate::term::{Definition, Op, SortId, SortKind, TermId, Terms};

/// What is proved of the function of a fold.
#[derive(Clone, Copy)]
pub enum Step {
    Combines(Combination),
    /// The order of the elements does not matter.
    Commutes,
    Other,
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

    fn element_sort(self, t: &Terms) -> SortId {
        let (index, cell) = t.signature_of(self.collection);
        if self.op == Op::SeqFold { cell } else { index }
    }
}

impl Lowering {
    pub(super) fn meet_fold(&mut self, t: &mut Terms, term: TermId, prove: &mut Prover) {
        let Some(fold) = Fold::of(t, term) else { return };
        if self.recursion.steps.contains_key(&(fold.op, fold.function)) || self.must_stop() {
            return;
        }
        let sort = fold.element_sort(t);
        let [result, element, other] =
            [t.sort(fold.start), sort, sort].map(|sort| t.fresh_variable(sort));
        let step = fold.step(t, result, element);
        let mut are_equal = |t: &mut Terms, a: TermId, b: TermId| {
            let equation = t.make(Op::Eq, &[a, b], SortId::BOOL);
            let question = t.for_any_values(equation);
            prove(t, question)
        };
        let bag = t.intern_sort(SortKind::Bag(sort));
        let (alone, simple) =
            (t.make(Op::Singleton, &[element], bag), t.rebuilt(step, |_, _| None));
        let mut guesses = Combination::guesses(t, simple, result, element).into_iter();
        let confirmed = guesses.find(|guess| {
            guess.over(t, result, alone).is_some_and(|form| are_equal(t, step, form))
        });
        let known = confirmed.map(Step::Combines).unwrap_or_else(|| {
            let swapped = fold.step(t, result, other);
            let (one, another) = (fold.step(t, step, other), fold.step(t, swapped, element));
            if fold.op == Op::Fold && are_equal(t, one, another) {
                Step::Commutes
            } else {
                Step::Other
            }
        });
        self.recursion.steps.insert((fold.op, fold.function), known);
    }

    /// A fold as an input term without one at the top.
    pub(in crate::lower) fn unfolded_fold(
        &mut self,
        t: &mut Terms,
        term: TermId,
    ) -> Option<TermId> {
        let fold = Fold::of(t, term)?;
        let known =
            self.recursion.steps.get(&(fold.op, fold.function)).copied().unwrap_or(Step::Other);
        let collection = self.resolve(t, fold.collection);
        if let Step::Combines(combination) = known {
            let elements = if fold.op == Op::SeqFold { t.bag_of(collection) } else { collection };
            return combination.over(t, fold.start, elements);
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
                    && is_set(t, last)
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
            _ if fold.op == Op::SeqFold => self.left_fold(t, Fold { collection, ..fold }),
            _ => self.unordered_fold(t, Fold { collection, ..fold }, commutes),
        })
    }

    /// A call of a function of `arguments` and of the free variables of `key.1`. `body` is given its
    /// parameters, and a way to call it.
    fn call_of_helper<const N: usize>(
        &mut self,
        t: &mut Terms,
        key: (Op, TermId),
        arguments: [TermId; N],
        body: impl FnOnce(&mut Terms, [TermId; N], &dyn Fn(&mut Terms, [TermId; N]) -> TermId) -> TermId,
    ) -> TermId {
        let (outer, own) =
            (t.free(key.1).to_vec(), arguments.map(|argument| t.fresh_variable(t.sort(argument))));
        let parameters = [&own[..], &outer].concat();
        let symbol = self.helper(t, key, &parameters, t.sort(arguments[0]));
        let call = |t: &mut Terms, arguments: [TermId; N]| {
            t.app(symbol, &[&arguments[..], &outer].concat())
        };
        if !self.recursion.defines(symbol) {
            let definition = Definition { body: body(t, own, &call), parameters };
            self.recursion
                .functions
                .insert(symbol, Function { definition, closed_form: None, summary: None });
        }
        call(t, arguments)
    }

    fn left_fold(&mut self, t: &mut Terms, fold: Fold) -> TermId {
        let length = t.make(Op::VecLen, &[fold.collection], SortId::INT);
        let arguments = [fold.start, fold.collection, length];
        self.call_of_helper(
            t,
            (fold.op, fold.function),
            arguments,
            |t, [start, cells, end], call| {
                let last = t.offset(end, -1);
                let (before, cell) = (
                    call(t, [start, cells, last]),
                    t.make(Op::VecGet, &[cells, last], fold.element_sort(t)),
                );
                let cases = [t.le(end, TermId::ZERO), start, fold.step(t, before, cell)];
                t.make(Op::Ite, &cases, t.sort(start))
            },
        )
    }

    fn unordered_fold(&mut self, t: &mut Terms, fold: Fold, commutes: bool) -> TermId {
        let op = if is_set(t, fold.collection) { Op::Fold } else { Op::Copies };
        self.call_of_helper(
            t,
            (op, fold.function),
            [fold.start, fold.collection],
            |t, [start, all], call| {
                let member = t.make(Op::Choose, &[all], fold.element_sort(t));
                let taken = t.make(Op::Singleton, &[member], t.sort(all));
                let rest = t.make(Op::Minus, &[all, taken], t.sort(all));
                let before = if commutes { call(t, [start, rest]) } else { start };
                let mut value = fold.step(t, before, member);
                if !commutes {
                    // With two elements or more the order is unspecified, and the equation says nothing.
                    let cases =
                        [t.make(Op::IsEmpty, &[rest], SortId::BOOL), value, call(t, [start, all])];
                    value = t.make(Op::Ite, &cases, t.sort(start));
                }
                let cases = [t.make(Op::IsEmpty, &[all], SortId::BOOL), start, value];
                t.make(Op::Ite, &cases, t.sort(start))
            },
        )
    }

    pub(in crate::lower) fn replaced_throughout(
        &mut self,
        t: &mut Terms,
        arguments: [TermId; 3],
    ) -> TermId {
        let sort = t.sort(arguments[0]);
        let key = (Op::SeqReplaceAll, t.make(Op::SeqEmpty, &[], sort));
        self.call_of_helper(t, key, arguments, |t, [whole, pattern, patch], call| {
            let length = t.make(Op::VecLen, &[pattern], SortId::INT);
            let replaced =
                t.replaced([whole, pattern, patch], |t, rest| call(t, [rest, pattern, patch]));
            let cases = [t.le(length, TermId::ZERO), whole, replaced];
            t.make(Op::Ite, &cases, sort)
        })
    }
}
