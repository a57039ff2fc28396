//! Guesses at lemmas: each measure of a function's result against those of its arguments, the function as a
//! fold, and the goal itself for any arguments.

use std::collections::VecDeque;

use super::lemmas::{Descent, Lemma, Library, at};
use super::measures::{Measures, applied, is_structure};
use super::sorts_of;
use crate::hints::recursion::as_folds;
use crate::rules::is_constant;
use crate::term::{Definition, Op, OrderedSet, SortId, SortKind, SymbolId, TermId, Terms, deep};
use crate::tuning::{MOST_GUESSES, MOST_MEASURES};

impl Library {
    /// Groups of guesses, in the order in which they may need each other.
    pub fn guesses(
        &mut self,
        t: &mut Terms,
        known: &[TermId],
        measures: &mut Measures,
    ) -> VecDeque<VecDeque<Lemma>> {
        let mut order = OrderedSet::default();
        self.callees_first(t, known, &mut OrderedSet::default(), &mut order);
        let mut descents = Vec::new();
        for &symbol in &order {
            descents.extend(self.descent(t, symbol, measures).map(|descent| (symbol, descent)));
        }
        // A size that was defined just now is needed before all else.
        for (&symbol, function) in self.functions.iter().filter(|own| !order.contains(own.0)) {
            let size = t.app(symbol, &function.definition.parameters);
            if measures.all().any(|measure| t.op(t.args(measure)[1]) == t.op(size)) {
                descents.insert(0, (symbol, Descent::Field(0)));
            }
        }
        let bodies = Vec::from_iter(measures.all());
        let parts = t.post_order(&bodies, |_| true).into_iter();
        self.measuring = parts.filter_map(|part| self.callee(t, part)).collect();
        descents.sort_by_key(|(symbol, _)| !self.measuring.contains(symbol));
        let mut groups = VecDeque::new();
        let mut add = |(symbol, descent), bodies: Vec<TermId>| {
            groups.push_back(
                bodies.into_iter().map(|body| Lemma { symbol, body, descent }).collect(),
            );
        };
        for &own in &descents {
            self.about_result(t, own.0, measures).into_iter().for_each(|group| add(own, group));
        }
        for &own in &descents {
            add(own, self.generalised_goals(t, own.0, known));
        }
        groups
    }

    fn callees_first(
        &self,
        t: &Terms,
        terms: &[TermId],
        seen: &mut OrderedSet<SymbolId>,
        order: &mut OrderedSet<SymbolId>,
    ) {
        for symbol in t.post_order(terms, |_| true).into_iter().filter_map(|x| self.callee(t, x)) {
            if seen.insert(symbol) {
                deep(|| {
                    self.callees_first(t, &[self.functions[&symbol].definition.body], seen, order)
                });
                order.insert(symbol);
            }
        }
    }

    fn descent(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        measures: &mut Measures,
    ) -> Option<Descent> {
        let Definition { parameters, body } = self.functions[&symbol].definition.clone();
        let parts = t.post_order(&[body], |_| true);
        let calls = parts.iter().filter(|&&part| t.op(part) == Op::App(symbol));
        let calls = Vec::from_iter(calls.map(|&call| t.args(call).to_vec()));
        let is_field = |at: usize, next: TermId| {
            matches!(t.op(next), Op::Field(..)) && t.args(next) == [parameters[at]]
        };
        let mut moving = Vec::from_iter(
            (0..parameters.len()).filter(|&at| calls.iter().any(|x| x[at] != parameters[at])),
        );
        if let Some(&at) =
            moving.iter().find(|&&at| calls.iter().all(|call| is_field(at, call[at])))
        {
            return Some(Descent::Field(at));
        }
        for &test in &parts {
            let (Op::Le | Op::Lt | Op::Eq, &[a, b]) = (t.op(test), t.args(test)) else { continue };
            for (a, b) in [(a, b), (b, a)].into_iter().filter(|_| !calls.is_empty()) {
                if t.sort(a) == SortId::INT && t.free(test).iter().all(|x| parameters.contains(x)) {
                    let gap = t.minus(a, b);
                    let mut falls = |call: &Vec<TermId>| {
                        let next = at(t, gap, &parameters, call);
                        let next = t.simplified(next);
                        t.lt(next, gap) == TermId::TRUE
                    };
                    if calls.iter().all(&mut falls) {
                        return Some(Descent::Measure(t.offset(gap, 1)));
                    }
                }
            }
        }
        // An accumulator grows.
        let grows = |next: TermId| {
            matches!(t.op(next), Op::Construct(_) | Op::SeqConcat | Op::Union | Op::UnionDisjoint)
        };
        moving.retain(|&at| !calls.iter().any(|call| grows(call[at])));
        let moving = Vec::from_iter(moving.into_iter().map(|at| parameters[at]));
        let mut sizes = Vec::new();
        for &parameter in &moving {
            if is_structure(t, t.sort(parameter)) {
                let size = measures.size(t, self, t.sort(parameter));
                sizes.push(applied(t, size, parameter));
            }
        }
        let number = moving.into_iter().find(|&parameter| t.sort(parameter) == SortId::INT);
        (if sizes.is_empty() { number } else { Some(t.sum(&sizes)) }).map(Descent::Measure)
    }

    fn about_result(
        &self,
        t: &mut Terms,
        symbol: SymbolId,
        measures: &mut Measures,
    ) -> Vec<Vec<TermId>> {
        let definition = &self.functions[&symbol].definition;
        let (parameters, sort) = (&definition.parameters, t.sort(definition.body));
        let call = t.app(symbol, parameters);
        if !is_structure(t, sort) || self.measuring.contains(&symbol) {
            let folds = as_folds(t, symbol, definition).into_iter();
            let folds =
                Vec::from_iter(folds.map(|fold| t.make(Op::Eq, &[call, fold], SortId::BOOL)));
            return [folds]
                .into_iter()
                .chain((sort == SortId::INT).then(|| vec![t.le(TermId::ZERO, call)]))
                .collect();
        }
        for &parameter in parameters {
            if matches!(t.kind(t.sort(parameter)), SortKind::Set(_) | SortKind::Bag(_)) {
                [t.sort(parameter), sort].into_iter().for_each(|own| measures.add_bag(t, own));
            }
        }
        let own = measures.on(t, sort).into_iter().take(MOST_MEASURES);
        own.map(|measure| self.by_measure(t, call, measure, measures)).collect()
    }

    /// What a measure of a call on its parameters may equal, and then what may bound it.
    fn by_measure(
        &self,
        t: &mut Terms,
        call: TermId,
        measure: TermId,
        measures: &Measures,
    ) -> Vec<TermId> {
        let (parameters, left) = (t.args(call).to_vec(), applied(t, measure, call));
        let each = parameters.iter().map(|&own| amounts(t, own, &parameters, measure, measures));
        let each = Vec::from_iter(each);
        let firsts = Vec::from_iter(each.iter().filter_map(|amounts| amounts.first().copied()));
        let mut rights = OrderedSet::from_iter(joined(t, &firsts));
        for &parameter in &parameters {
            if let Some(unit) = unit_of(t, t.sort(call), parameter) {
                let unit = applied(t, measure, unit);
                rights.extend(joined(t, &[&firsts[..], &[unit]].concat()));
            }
        }
        rights.extend(each.concat());
        for &n in parameters.iter().filter(|_| firsts.is_empty()) {
            rights.extend(
                ([t.sort(n), t.sort(left)] == [SortId::INT; 2]).then(|| t.length(TermId::ZERO, n)),
            );
        }
        let mut equations =
            Vec::from_iter(rights.into_iter().take(MOST_GUESSES).map(|x| [left, x]));
        // Two functions may share out what their argument holds, or one function and its flag.
        let mut twins = Vec::new();
        for &other in self.functions.keys().filter(|_| firsts.len() == 1) {
            let own = t.symbol(other);
            if own.result == t.sort(call) && own.parameters == sorts_of(t, &parameters) {
                let flipped = |&x: &TermId| if t.sort(x) == SortId::BOOL { t.not(x) } else { x };
                let flipped = Vec::from_iter(parameters.iter().map(flipped));
                twins.push(
                    t.app(other, if t.op(call) == Op::App(other) { &flipped } else { &parameters }),
                );
            }
        }
        for twin in twins.into_iter().filter(|&twin| twin != call) {
            let both = [left, applied(t, measure, twin)];
            equations.extend(joined(t, &both).first().map(|&both| [both, firsts[0]]));
        }
        let mut guesses =
            Vec::from_iter(equations.iter().map(|sides| t.make(Op::Eq, sides, SortId::BOOL)));
        for &whole in &firsts {
            guesses.extend(match t.kind(t.sort(left)) {
                SortKind::Int => vec![t.le(left, whole)],
                SortKind::Bool => vec![t.implies(whole, left), t.implies(left, whole)],
                _ => vec![t.make(Op::Subset, &[left, whole], SortId::BOOL)],
            });
        }
        guesses
    }

    /// The denial of what is known of some constants, where a call has them as its arguments.
    fn generalised_goals(&self, t: &mut Terms, symbol: SymbolId, known: &[TermId]) -> Vec<TermId> {
        let (parameters, mut goals) =
            (&self.functions[&symbol].definition.parameters, OrderedSet::default());
        for call in self.calls(t, known) {
            let arguments = t.args(call).to_vec();
            let mut pairs =
                Vec::from_iter(arguments.iter().copied().zip(parameters.iter().copied()));
            pairs.retain(|&(argument, _)| is_constant(t, argument));
            if t.op(call) != Op::App(symbol) || pairs.is_empty() {
                continue;
            }
            let mut about = Vec::new();
            for &formula in known {
                let own = |_: &mut Terms, part| pairs.iter().find(|x| x.0 == part).map(|x| x.1);
                about.extend(
                    Some(t.rewrite(formula, Terms::make, own)).filter(|&x| !t.is_closed(x)),
                );
            }
            let all = t.and(&about);
            goals.insert(t.not(all));
        }
        goals.into_iter().take(MOST_GUESSES).collect()
    }
}

/// What a parameter may add to a measure of the result, the likeliest first.
fn amounts(
    t: &mut Terms,
    parameter: TermId,
    parameters: &[TermId],
    measure: TermId,
    measures: &Measures,
) -> Vec<TermId> {
    let ((measured, amount), sort) = (t.signature_of(measure), t.sort(parameter));
    if sort == measured {
        return vec![applied(t, measure, parameter)];
    }
    let mut found = measures.on(t, sort);
    found.retain(|&other| t.signature_of(other).1 == amount);
    let mut found = Vec::from_iter(found.into_iter().map(|other| applied(t, other, parameter)));
    match t.kind(sort) {
        SortKind::Seq(cell) if cell == measured && amount == SortId::BOOL => {
            let truths = t.intern_sort(SortKind::Seq(amount));
            let sides = [
                t.make(Op::VecMap, &[measure, parameter], truths),
                t.make(Op::SeqUnit, &[TermId::TRUE], truths),
            ];
            found.insert(0, t.make(Op::SeqContains, &sides, amount));
        }
        _ if amount != SortId::INT => {}
        SortKind::Seq(cell) if cell == measured => {
            let numbers = t.intern_sort(SortKind::Seq(amount));
            let each = t.make(Op::VecMap, &[measure, parameter], numbers);
            found.insert(0, t.make(Op::VecSum, &[each], amount));
        }
        SortKind::Array(SortId::INT, cell) if cell == measured => {
            let i = t.fresh_variable(SortId::INT);
            let chunk = t.select(parameter, i);
            let each = applied(t, measure, chunk);
            let mut args = vec![t.lambda(&[i], each)];
            args.extend(parameters.iter().filter(|&&x| t.sort(x) == SortId::INT));
            if args.len() == 2 {
                args.insert(1, TermId::ZERO);
            }
            found.extend((args.len() == 3).then(|| t.make(Op::ArraySum, &args, amount)));
        }
        _ => {}
    }
    found
}

/// The ways to put some amounts together.
fn joined(t: &mut Terms, amounts: &[TermId]) -> Vec<TermId> {
    let &[first, _, ..] = amounts else { return amounts.to_vec() };
    let sort = t.sort(first);
    let ops: &[Op] = match t.kind(sort) {
        SortKind::Int => &[Op::Add],
        SortKind::Bool => &[Op::Or, Op::And],
        SortKind::Set(_) => &[Op::Union],
        _ => &[Op::UnionDisjoint],
    };
    ops.iter().map(|&op| t.make(op, amounts, sort)).collect()
}

/// The structure that holds just one element.
fn unit_of(t: &mut Terms, sort: SortId, element: TermId) -> Option<TermId> {
    let own = t.sort(element);
    match t.kind(sort) {
        SortKind::Seq(cell) => return (cell == own).then(|| t.make(Op::SeqUnit, &[element], sort)),
        SortKind::Set(cell) | SortKind::Bag(cell) => {
            return (cell == own).then(|| t.make(Op::Singleton, &[element], sort));
        }
        _ => {}
    }
    let constructors = Vec::from_iter((0..).map_while(|number| t.field_sorts(sort, number)));
    let empty = constructors.iter().position(Vec::is_empty).filter(|_| own != sort)?;
    let holds_it = |fields: &Vec<SortId>| {
        fields.contains(&own) && fields.iter().all(|&x| x == own || x == sort)
    };
    let link = constructors.iter().position(holds_it)?;
    let empty = t.make(Op::Construct(empty as u32), &[], sort);
    let fields = constructors[link].iter().map(|&field| if field == own { element } else { empty });
    Some(t.make(Op::Construct(link as u32), &Vec::from_iter(fields), sort))
}
