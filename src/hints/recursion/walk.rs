//! Guesses at closed forms: which parameter a recursion walks, over what, and where it stops. A guess
//! is only used once its question is answered, so nothing here has to be right.

use super::combination::{Combination, bounds};
use super::listing::listings;
use crate::hints::Facts;
use crate::lower::Lowering;
use crate::rewrite::ListCells;
use crate::simplify::Guard;
use crate::term::{
    Definition, Int, Op, OrderedSet, SortId, SortKind, SymbolId, TermId, Terms, deep,
};
use crate::tuning::{MOST_CASES_OF_A_STEP, MOST_GUESSES};

/// A body, and what its calls do to the parameters.
#[derive(Clone)]
struct Recursive {
    symbol: SymbolId,
    body: TermId,
    walker: TermId,
    /// The walker's argument in the call.
    next: TermId,
    /// Other integer parameters that move by a fixed step.
    followers: Vec<(TermId, Int)>,
    accumulator: Option<(usize, TermId)>,
}

/// A recursion, split at its stop.
struct Walk {
    elements: TermId,
    element: TermId,
    /// The body while it goes on, in terms of the element.
    going: TermId,
    /// The body where it stops.
    stopped: TermId,
}

impl Facts {
    /// Closed forms that a function might have, in terms of its parameters.
    pub(super) fn guesses(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        definition: &Definition,
    ) -> Vec<TermId> {
        let mut guesses = Vec::new();
        for recursive in readings(t, symbol, definition) {
            let walks = match t.kind(t.sort(recursive.walker)) {
                SortKind::Int => over_integers(t, &recursive),
                SortKind::Seq(_) => over_sequence(t, &recursive),
                SortKind::Set(_) | SortKind::Bag(_) => {
                    over_members(t, &recursive).into_iter().collect()
                }
                _ => self.over_list(t, &recursive).into_iter().collect(),
            };
            walks.iter().for_each(|walk| guesses.extend(recursive.forms(t, walk)));
        }
        guesses.retain(|&form| {
            let parts = t.subterms_through_definitions(&[form]);
            t.free(form).iter().all(|x| definition.parameters.contains(x))
                && parts.iter().all(|&part| t.op(part) != Op::App(symbol))
        });
        guesses.truncate(MOST_GUESSES);
        guesses
    }

    /// A datatype with an empty constructor, and one that holds the rest.
    fn over_list(&mut self, t: &mut Terms, recursive: &Recursive) -> Option<Walk> {
        let (list, next) = (recursive.walker, recursive.next);
        let (Op::Field(link, _), true) = (t.op(next), t.args(next) == [list]) else { return None };
        let ListCells { bag, empty, fields, head } = self.passes().functions.cells(t, next)?;
        let (element, is_empty) = (t.fresh_variable(t.sort(head)), t.eq(list, empty));
        let going = t.rebuilt(recursive.body, |t, part| match (t.op(part), t.args(part)) {
            (Op::Is(which), &[tested]) if tested == list => Some(TermId::of_bool(which == link)),
            _ if part == is_empty => Some(TermId::FALSE),
            _ => fields.iter().position(|&field| field == part).map(|at| match fields.len() {
                1 => element,
                _ => t.make(Op::Field(0, at as u32), &[element], t.sort(part)),
            }),
        });
        Some(Walk {
            elements: bag,
            element,
            going,
            stopped: t.with_part(recursive.body, list, empty),
        })
    }
}

/// The left folds that a function might be, in terms of its parameters.
pub fn as_folds(t: &mut Terms, symbol: SymbolId, definition: &Definition) -> Vec<TermId> {
    let mut folds = Vec::new();
    for recursive in readings(t, symbol, definition) {
        let walks = match t.kind(t.sort(recursive.walker)) {
            SortKind::Int => over_integers(t, &recursive),
            SortKind::Seq(_) => over_sequence(t, &recursive),
            _ => Vec::new(),
        };
        folds.extend(walks.iter().filter_map(|walk| recursive.as_fold(t, walk)));
    }
    folds.retain(|&fold| t.free(fold).iter().all(|x| definition.parameters.contains(x)));
    folds
}

/// The ways to tell the moving parameters apart.
fn readings(t: &mut Terms, symbol: SymbolId, definition: &Definition) -> Vec<Recursive> {
    let body = t.simplified(definition.body);
    let (mut calls, mut others) = (Vec::new(), Vec::new());
    for part in t.post_order(&[body], |_| true) {
        match t.op(part) {
            Op::App(own) if own == symbol => calls.push(part),
            Op::App(other) => others.extend(t.definition(other).map(|definition| definition.body)),
            _ => {}
        }
    }
    if t.subterms_through_definitions(&others).iter().any(|&part| t.op(part) == Op::App(symbol)) {
        return Vec::new();
    }
    // Each with its position, and its argument if all calls agree on one.
    let mut moving = Vec::new();
    for (at, &parameter) in definition.parameters.iter().enumerate() {
        let arguments: OrderedSet<TermId> = calls.iter().map(|&call| t.args(call)[at]).collect();
        if arguments.iter().any(|&argument| argument != parameter) {
            moving.push((
                at,
                parameter,
                arguments.first().copied().filter(|_| arguments.len() == 1),
            ));
        }
    }
    let reading = |&(_, walker, next): &(usize, TermId, Option<TermId>)| {
        let mut recursive = Recursive {
            symbol,
            body,
            walker,
            next: next?,
            followers: Vec::new(),
            accumulator: None,
        };
        for &(at, parameter, next) in moving.iter().filter(|other| other.1 != walker) {
            let step = next
                .filter(|_| t.sort(walker) == SortId::INT)
                .and_then(|next| step_of(t, parameter, next));
            match step {
                Some(step) => recursive.followers.push((parameter, step)),
                None if recursive.accumulator.replace((at, parameter)).is_none() => {}
                None => return None,
            }
        }
        Some(recursive)
    };
    moving.iter().filter_map(reading).collect()
}

fn step_of(t: &mut Terms, parameter: TermId, next: TermId) -> Option<Int> {
    let difference = (t.sort(parameter) == SortId::INT).then(|| t.minus(next, parameter))?;
    t.as_int(difference).cloned()
}

impl Recursive {
    /// A variable for the result so far, and the next result in terms of it.
    fn step(&self, t: &mut Terms, walk: &Walk) -> Option<(TermId, TermId)> {
        let (result, step) = match self.accumulator {
            Some((at, accumulator)) => (accumulator, self.passed_on(t, walk.going, at, &mut 0)),
            None => {
                let result = t.fresh_variable(t.sort(self.body));
                let is_call =
                    |t: &mut Terms, part| (t.op(part) == Op::App(self.symbol)).then_some(result);
                (result, Some(t.rebuilt(walk.going, is_call)))
            }
        };
        Some((result, step?))
    }

    fn as_fold(&self, t: &mut Terms, walk: &Walk) -> Option<TermId> {
        let ((result, mut step), mut element) = (self.step(t, walk)?, walk.element);
        let cells = match (bounds(t, walk.elements), t.args(walk.elements)) {
            (Some([lo, hi]), _) => {
                // The step takes what is read at the index, if that is one cell.
                let is_read = |t: &Terms, part| matches!(t.op(part), Op::Select | Op::VecGet);
                let mut reads = t.post_order(&[step], |part| t.mentions(part, element));
                reads.retain(|&part| is_read(t, part) && !t.mentions(part, result));
                let read = if let [only] = reads[..] { only } else { element };
                let (function, cell) = (t.lambda(&[element], read), t.fresh_variable(t.sort(read)));
                (step, element) = (t.with_part(step, read, cell), cell);
                let sort = t.intern_sort(SortKind::Seq(t.sort(cell)));
                t.make(Op::SeqOfArray, &[function, lo, hi], sort)
            }
            (None, &[sequence]) => sequence,
            _ => return None,
        };
        let start = if self.accumulator.is_some() { result } else { walk.stopped };
        // In each call the step is to be the same term.
        let own = [0, 1].map(|at| t.numbered_variable(t.sort([result, element][at]), at as u32));
        let step = t.substitute(step, &[(result, own[0]), (element, own[1])]);
        let parts = [t.lambda(&own, step), start, cells];
        let fold = t.make(Op::SeqFold, &parts, t.sort(result));
        Some(if start == result { t.substitute(walk.stopped, &[(result, fold)]) } else { fold })
    }

    fn forms(&self, t: &mut Terms, walk: &Walk) -> Vec<TermId> {
        let Some((result, step)) = self.step(t, walk) else { return Vec::new() };
        if matches!(t.kind(t.sort(result)), SortKind::Seq(_)) {
            let start = if self.accumulator.is_some() { result } else { walk.stopped };
            let mut forms = listings(t, [step, result, walk.element], start, walk.elements);
            for form in forms.iter_mut().filter(|_| self.accumulator.is_some()) {
                *form = t.substitute(walk.stopped, &[(result, *form)]);
            }
            return forms;
        }
        let combinations = Combination::guesses(t, step, result, walk.element);
        let form = |combination: Combination| match self.accumulator {
            Some(_) => {
                let last = combination.over(t, result, walk.elements)?;
                Some(t.substitute(walk.stopped, &[(result, last)]))
            }
            None => combination.over(t, walk.stopped, walk.elements),
        };
        combinations.into_iter().filter_map(form).collect()
    }

    /// The argument at `position` of the call that a term ends in.
    fn passed_on(
        &self,
        t: &mut Terms,
        term: TermId,
        position: usize,
        visited: &mut usize,
    ) -> Option<TermId> {
        *visited += 1;
        match (t.op(term), t.args(term)) {
            (Op::App(symbol), args) if symbol == self.symbol => Some(args[position]),
            (Op::Ite, &[condition, yes, no]) if *visited < MOST_CASES_OF_A_STEP => {
                let [yes, no] =
                    [yes, no].map(|case| deep(|| self.passed_on(t, case, position, visited)));
                Some(t.ite(condition, yes?, no?))
            }
            _ => None,
        }
    }

    fn has_call(&self, t: &Terms, term: TermId) -> bool {
        t.post_order(&[term], |_| true).iter().any(|&part| t.op(part) == Op::App(self.symbol))
    }

    /// Each cut such that `body` makes no call on one side of it, with the body on the other side and
    /// on that one. `rises` tells which way `counter` goes.
    fn stops(
        &self,
        t: &mut Terms,
        body: TermId,
        counter: TermId,
        rises: bool,
        known: TermId,
    ) -> Vec<[TermId; 3]> {
        let mut cuts = OrderedSet::default();
        for atom in t.post_order(&[body], |part| t.mentions(part, counter) && !t.op(part).binds()) {
            match t.guard_on(counter, atom) {
                Some(Guard::Below(cut) | Guard::AtLeast(cut)) => _ = cuts.insert(cut),
                Some(Guard::Is(last)) => _ = cuts.insert(t.offset(last, i64::from(!rises))),
                None => {}
            }
        }
        let blank = Lowering::default();
        let split = |cut: TermId| {
            let goes = if rises { t.lt(counter, cut) } else { t.le(cut, counter) };
            let [going, stopped] =
                [goes, t.not(goes)].map(|case| blank.pruned(t, body, &[known, case]));
            (!self.has_call(t, stopped)).then_some([cut, going, stopped])
        };
        cuts.into_iter().take(MOST_CASES_OF_A_STEP).filter_map(split).collect()
    }

    /// The body with a variable for the size of the walker, and the cuts of that.
    fn stops_by_size(&self, t: &mut Terms, size: TermId) -> Vec<[TermId; 3]> {
        let is_empty = t.le(size, TermId::ZERO);
        let body = t.rebuilt(self.body, |t, part| match (t.op(part), t.args(part)) {
            (Op::VecLen | Op::Card, &[own]) if own == self.walker => Some(size),
            (Op::IsEmpty, &[own]) if own == self.walker => Some(is_empty),
            (Op::Eq, &[a, b] | &[b, a])
                if a == self.walker && matches!(t.op(b), Op::Empty | Op::SeqEmpty) =>
            {
                Some(is_empty)
            }
            _ => None,
        });
        let natural = t.le(TermId::ZERO, size);
        self.stops(t, body, size, false, natural)
    }
}

fn range(t: &mut Terms, lo: TermId, last: TermId) -> TermId {
    let sort = t.intern_sort(SortKind::Set(SortId::INT));
    t.make(Op::Range, &[lo, last], sort)
}

fn over_integers(t: &mut Terms, recursive: &Recursive) -> Vec<Walk> {
    let counter = recursive.walker;
    let Some(step) =
        step_of(t, counter, recursive.next).filter(|step| step.is_one() || (-step).is_one())
    else {
        return Vec::new();
    };
    let at = |t: &mut Terms, term: TermId, value: TermId| {
        let (moved, mut pairs) = (t.minus(value, counter), vec![(counter, value)]);
        for (follower, pace) in &recursive.followers {
            pairs.push((*follower, t.combination([(Int::ONE, *follower), (pace * &step, moved)])));
        }
        let term = t.substitute(term, &pairs);
        t.simplified(term)
    };
    let stops = recursive.stops(t, recursive.body, counter, step.is_one(), TermId::TRUE);
    let walk = |[cut, going, stopped]: [TermId; 3]| {
        let (element, before) = (t.fresh_variable(SortId::INT), t.offset(cut, -1));
        let (elements, last) = match step.is_one() {
            true => (range(t, counter, before), t.greater_of(counter, cut)),
            false => (range(t, cut, counter), t.lesser_of(counter, before)),
        };
        Walk { elements, element, going: at(t, going, element), stopped: at(t, stopped, last) }
    };
    stops.into_iter().map(walk).collect()
}

/// A sequence that loses its first or its last cell.
fn over_sequence(t: &mut Terms, recursive: &Recursive) -> Vec<Walk> {
    let sequence = recursive.walker;
    let (Op::SeqExtract, &[_, start, _]) = (t.op(recursive.next), t.args(recursive.next)) else {
        return Vec::new();
    };
    let (size, length) =
        (t.fresh_variable(SortId::INT), t.make(Op::VecLen, &[sequence], SortId::INT));
    let (skipped, own) = match start {
        TermId::ZERO => (start, t.offset(size, -1)),
        _ => (t.minus(length, size), TermId::ZERO),
    };
    let own = t.make(Op::VecGet, &[sequence, own], t.signature_of(sequence).1);
    // In terms of the whole sequence.
    let restored = |t: &mut Terms, term: TermId| {
        let rest = t.make(Op::SeqExtract, &[sequence, skipped, size], t.sort(sequence));
        t.rebuilt(term, |t, part| match (t.op(part), t.args(part)) {
            (Op::VecGet, &[from, index]) if from == rest => {
                let index = t.sum(&[index, skipped]);
                Some(t.make(Op::VecGet, &[sequence, index], t.sort(part)))
            }
            _ => (part == sequence).then_some(rest),
        })
    };
    let stops = recursive.stops_by_size(t, size);
    let walk = |[cut, going, stopped]: [TermId; 3]| {
        let before = t.offset(cut, -1);
        let last = if before == TermId::ZERO { before } else { t.lesser_of(length, before) };
        let stopped = restored(t, stopped);
        let stopped = t.with_part(stopped, size, last);
        let cell = t.fresh_variable(t.sort(own));
        let by_cell = t.with_part(going, own, cell);
        let (elements, element, going) = if cut == TermId::ONE
            && !recursive.reads_outside_calls(t, by_cell, &[size, sequence])
        {
            (t.bag_of(sequence), cell, by_cell)
        } else {
            (range(t, cut, length), size, restored(t, going))
        };
        Walk { elements, element, going, stopped }
    };
    stops.into_iter().map(walk).collect()
}

impl Recursive {
    /// Whether a term mentions any of the variables other than in the walker's argument of a call.
    fn reads_outside_calls(&self, t: &mut Terms, term: TermId, variables: &[TermId]) -> bool {
        let accumulated =
            |t: &Terms, call: TermId| self.accumulator.map(|(at, _)| t.args(call)[at]);
        let mut stack = vec![term];
        let mut found = false;
        while let Some(root) = stack.pop() {
            t.post_order(&[root], |part| {
                let is_call = t.op(part) == Op::App(self.symbol);
                stack.extend(is_call.then(|| accumulated(t, part)).flatten());
                found |= variables.contains(&part);
                !is_call
            });
        }
        found
    }
}

/// A set or a bag that loses one member.
fn over_members(t: &mut Terms, recursive: &Recursive) -> Option<Walk> {
    let (elements, next) = (recursive.walker, recursive.next);
    let (Op::Minus, &[_, taken]) = (t.op(next), t.args(next)) else { return None };
    let (Op::Singleton | Op::Copies, &[member, ..]) = (t.op(taken), t.args(taken)) else {
        return None;
    };
    let (size, element) =
        (t.fresh_variable(SortId::INT), t.fresh_variable(t.signature_of(elements).0));
    let [_, going, stopped] =
        recursive.stops_by_size(t, size).into_iter().find(|stop| stop[0] == TermId::ONE)?;
    let empty = t.make(Op::Empty, &[], t.sort(elements));
    let stopped = t.substitute(stopped, &[(size, TermId::ZERO), (elements, empty)]);
    let going = (t.sort(member) == t.sort(element)).then(|| t.with_part(going, member, element))?;
    Some(Walk { elements, element, going, stopped })
}
