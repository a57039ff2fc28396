//! Finds the recursive functions and folds of a batch, and guesses closed forms for them. A function may
//! come as a definition, as one axiom, or as an axiom for each case.

mod calls;
mod combination;
mod listing;
mod partial;
mod walk;

use super::Facts;
use crate::rewrite::{Constraint, Function, Prover};
use crate::scoped::{Members, Saved, Table, scoped};
use crate::term::{Map, Op, OrderedMap, SortId, SymbolId, TermId, Terms};
use combination::Combination;
pub(super) use walk::as_folds;

#[derive(Default)]
pub struct Recursion {
    /// The assertions that are read as definitions.
    pub axioms: Table<SymbolId, TermId>,
    /// The axioms that are read as definitions, but that a model does not meet by running them.
    pub partial: Members<TermId>,
    /// What a function that is given by cases is in a model.
    pub meanings: Table<SymbolId, TermId>,
    /// Calls of partial functions that are unfolded although no assertion makes them.
    loops: Members<TermId>,
    /// The defining equations, lowered, each with its call: for an engine that matches.
    pub equations: Table<TermId, TermId>,
    /// The symbols that the bodies mention. To substitute one could make a definition circular.
    pub mentioned: Members<SymbolId>,
    /// By the application of the function to keys.
    pub calls: Table<TermId, calls::Call>,
    has_closed_forms: Saved<bool>,
}
scoped!(Recursion: axioms, partial, meanings, loops, equations, mentioned, calls, has_closed_forms);

impl Recursion {
    /// Whether closed forms stand in for some of the axioms in `partial`.
    pub fn replaces_axioms(&self) -> bool {
        !self.partial.is_empty() && *self.has_closed_forms
    }

    /// Whether an assertion is taken care of as a definition.
    pub fn has_taken(&self, assertion: TermId) -> bool {
        self.partial.contains(&assertion) || self.axioms.values().any(|&axiom| axiom == assertion)
    }
}

impl Facts {
    pub fn defines(&self, symbol: SymbolId) -> bool {
        self.rewriting.functions.get(symbol).is_some()
    }

    /// Each function with a closed form, and that form as a curried `lambda`.
    pub fn closed_forms(&self, t: &mut Terms) -> Map<SymbolId, TermId> {
        let form = |(&symbol, function): (&SymbolId, &Function)| {
            // The form of a partial function mentions a helper.
            t.definition(symbol).map(drop).or(self.recursion.axioms.get(&symbol).map(drop))?;
            Some((symbol, t.lambda(&function.definition().parameters, function.closed_form()?)))
        };
        self.rewriting.functions.all().iter().filter_map(form).collect()
    }

    /// Meets the definitions and folds of a batch, before `take_in` does.
    pub fn recognise(
        &mut self,
        t: &mut Terms,
        assertions: &[TermId],
        tracked: &[TermId],
        prove: &mut Prover,
    ) {
        let subterms = t.subterms_through_definitions(&[assertions, tracked].concat());
        for &term in &subterms {
            match t.op(term) {
                Op::App(symbol) if !self.defines(symbol) => {
                    if let Some(mut function) = Function::defined(t, symbol) {
                        self.close(t, symbol, &mut function, prove);
                        self.adopt(t, symbol, function);
                    }
                }
                Op::Fold | Op::SeqFold => self.meet_fold(t, term, prove),
                _ => {}
            }
        }
        if subterms.iter().any(|&term| t.op(term) == Op::Forall) {
            let mut groups = OrderedMap::<SymbolId, Vec<Constraint>>::default();
            for axiom in Constraint::all(t, assertions).into_iter().filter(|each| each.holds()) {
                if let Some((symbol, ..)) = subject(t, axiom.formula()) {
                    groups.entry(symbol).or_default().push(axiom);
                }
            }
            for (symbol, axioms) in groups {
                self.meet_axioms(t, symbol, &axioms, prove);
            }
        }
    }

    fn meet_axioms(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        axioms: &[Constraint],
        prove: &mut Prover,
    ) {
        let is = |own: Shape| {
            let t = &*t;
            move |each: &&Constraint| subject(t, each.formula()).is_some_and(|(_, it)| it == own)
        };
        let whole = axioms.iter().find(is(Shape::Equation)).copied();
        // From integers to integers it is a recurrence, as an array would be.
        let is_array =
            t.symbol(symbol).parameters == [SortId::INT] && t.symbol(symbol).result == SortId::INT;
        // An earlier definition that mentions the symbol might close a cycle.
        let is_mentioned = self.recursion.mentioned.contains(&symbol);
        let by_cases = !is_array && !is_mentioned && axioms.iter().any(|x| is(Shape::Step)(&x));
        if self.input.symbols.contains(&symbol) || self.defines(symbol) {
            return;
        }
        let Some(axioms) = whole.map(|own| vec![own]).or(by_cases.then(|| axioms.to_vec())) else {
            return;
        };
        let (mut function, used) = self.passes().functions.of_axioms(t, symbol, &axioms);
        let ends = self.passes().functions.confined(t, &function, TermId::TRUE).is_some();
        match (whole.map(Constraint::formula), ends) {
            (Some(axiom), true) if !is_mentioned => {
                self.close(t, symbol, &mut function, prove);
                self.recursion.axioms.insert(symbol, axiom);
            }
            (Some(_), false) if partial::has_base_case(t, function.definition()) => {
                self.close_in_part(t, symbol, &mut function, prove);
                self.recursion.partial.extend(used);
            }
            (None, true) => {
                self.close(t, symbol, &mut function, prove);
                let Some(form) = function.closed_form() else { return };
                let open = self.passes().functions.alias(t, symbol);
                self.input.symbols.insert(open);
                self.recursion.partial.extend(used);
                let meaning = t.lambda(&function.definition().parameters, form);
                self.recursion.meanings.insert(symbol, meaning);
            }
            _ => return,
        }
        self.adopt(t, symbol, function);
    }

    fn close(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        function: &mut Function,
        prove: &mut Prover,
    ) {
        let guesses = self.guesses(t, symbol, function.definition());
        let functions = &mut self.passes().functions;
        guesses.into_iter().any(|form| functions.close(t, function, (TermId::TRUE, form), prove));
    }

    fn adopt(&mut self, t: &Terms, symbol: SymbolId, function: Function) {
        self.recursion.mentioned.insert(symbol);
        for part in t.subterms_through_definitions(&[function.definition().body]) {
            if let Op::App(other) = t.op(part) {
                self.recursion.mentioned.insert(other);
            }
        }
        *self.recursion.has_closed_forms |= function.closed_form().is_some();
        self.passes().functions.add(function);
    }

    fn meet_fold(&mut self, t: &mut Terms, term: TermId, prove: &mut Prover) {
        let folds = &mut self.passes().folds;
        let Some(any) = folds.meet(t, term) else { return };
        let [start, collection, element, step] = any.parts(t);
        let elements = if t.op(term) == Op::SeqFold { t.bag_of(collection) } else { collection };
        let step = t.simplified(step);
        let is_closed = Combination::guesses(t, step, start, element).into_iter().any(|guess| {
            guess.over(t, start, elements).is_some_and(|form| folds.close(t, any, form, prove))
        });
        if !is_closed {
            folds.commute(t, any, prove);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// The function on its variables equals a term that calls it.
    Equation,
    /// The same under a condition, or on other arguments.
    Step,
    Base,
}

/// The function that an axiom gives a value.
fn subject(t: &Terms, axiom: TermId) -> Option<(SymbolId, Shape)> {
    let (Op::Forall, &[ref variables @ .., body]) = (t.op(axiom), t.args(axiom)) else {
        return None;
    };
    let mut claim = body;
    while let (Op::Patterns, &[inner, ..]) | (Op::Implies, &[_, inner]) =
        (t.op(claim), t.args(claim))
    {
        claim = inner;
    }
    let sides = match (t.op(claim), t.args(claim)) {
        (Op::Eq, &[a, b]) => vec![(a, b), (b, a)],
        (Op::Not, &[call]) => vec![(call, TermId::FALSE)],
        _ => vec![(claim, TermId::TRUE)],
    };
    let shape = |(call, value): (TermId, TermId)| {
        let (Op::App(symbol), false) = (t.op(call), t.is_closed(call)) else { return None };
        let is_head = t.args(call).len() == variables.len()
            && variables.iter().all(|x| t.args(call).contains(x));
        Some(match t.post_order(&[value], |_| true).iter().any(|&part| t.op(part) == t.op(call)) {
            true if is_head && claim == t.without_hints(body) => (symbol, Shape::Equation),
            true => (symbol, Shape::Step),
            false => (symbol, Shape::Base),
        })
    };
    sides.into_iter().filter_map(shape).min_by_key(|&(_, shape)| shape as u8)
}

impl Terms {
    /// An input term, simplified, with what `change` gives for each part.
    fn rebuilt(
        &mut self,
        term: TermId,
        change: impl FnMut(&mut Terms, TermId) -> Option<TermId>,
    ) -> TermId {
        self.rewrite(term, Terms::simplify, change)
    }

    fn with_part(&mut self, term: TermId, old: TermId, new: TermId) -> TermId {
        self.rebuilt(term, |_, part| (part == old).then_some(new))
    }
}
