//! Recursive definitions and folds. One that walks a collection and combines what it finds with an
//! associative, commutative operation has a closed form: a total, a universal, an extreme or an image.
//! The form is guessed, and used only once a query has shown that it satisfies the defining equation.
//! Every other call is a function that is unfolded on demand.

mod cases;
mod combination;
mod fold;
mod listing;
mod partial;
mod recurrence;
mod unfold;
mod walk;

use super::Lowering;
use super::define::conjuncts;
use crate::scoped::{Members, Table, scoped};
use crate::term::{Definition, Map, Op, Set, SortId, SymbolId, TermId, Terms};
use fold::Step;
pub use unfold::Call;

/// Whether a closed input formula holds in every model. It may say `false` for want of time.
pub type Prover<'a> = dyn FnMut(&mut Terms, TermId) -> bool + 'a;

#[derive(Clone)]
struct Function {
    definition: Definition,
    /// What a call is lowered to, in terms of the parameters.
    closed_form: Option<TermId>,
    /// The same for a function of a list, which is unfolded as well: a list is not held in runs.
    summary: Option<TermId>,
}

#[derive(Default)]
pub struct Recursion {
    functions: Table<SymbolId, Function>,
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
    /// What is known of the function of a fold.
    steps: Table<(Op, TermId), Step>,
    /// Functions that lowering declares, by an operator and a term that they belong to.
    helpers: Table<(Op, TermId), SymbolId>,
    /// By the application of the function to keys.
    pub calls: Table<TermId, Call>,
    /// The calls on values that have been computed, or cannot be.
    values: Table<TermId, Option<TermId>>,
    recurrences: recurrence::Recurrences,
}
scoped!(Recursion: functions, axioms, partial, meanings, loops, equations, mentioned, steps, helpers, calls, values, recurrences);

impl Recursion {
    pub fn defines(&self, symbol: SymbolId) -> bool {
        self.functions.contains_key(&symbol)
    }

    /// Whether a term calls a function, once the closed forms in it are put in.
    fn leads_to(&self, t: &Terms, term: TermId, symbol: SymbolId) -> bool {
        let (mut reached, mut next) = (Set::default(), vec![term]);
        while let Some(term) = next.pop() {
            for part in t.post_order(&[term], |_| true) {
                if let Op::App(called) = t.op(part)
                    && reached.insert(called)
                {
                    next.extend(self.functions.get(&called).and_then(|each| each.closed_form));
                }
            }
        }
        reached.contains(&symbol)
    }

    /// Whether closed forms stand in for some of the axioms in `partial`.
    pub fn replaces_axioms(&self) -> bool {
        !self.partial.is_empty() && self.functions.values().any(|each| each.closed_form.is_some())
    }

    /// Whether an assertion is taken care of as a definition.
    pub fn has_taken(&self, assertion: TermId) -> bool {
        self.partial.contains(&assertion) || self.axioms.values().any(|&axiom| axiom == assertion)
    }

    /// Each function with a closed form, and that form as a curried `lambda`.
    pub fn closed_forms(&self, t: &mut Terms) -> Map<SymbolId, TermId> {
        let form = |(&symbol, function): (&SymbolId, &Function)| {
            // The form of a partial function mentions a helper.
            t.definition(symbol).map(drop).or(self.axioms.get(&symbol).map(drop))?;
            Some((symbol, t.lambda(&function.definition.parameters, function.closed_form?)))
        };
        self.functions.iter().filter_map(form).collect()
    }
}

impl Lowering {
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
                Op::App(symbol) if let Some(definition) = t.definition(symbol).cloned() => {
                    self.meet(t, symbol, definition, prove);
                }
                Op::Fold | Op::SeqFold => self.meet_fold(t, term, prove),
                _ => {}
            }
        }
        if !subterms.iter().any(|&term| t.op(term) == Op::Forall) {
            return;
        }
        let conjuncts = conjuncts(t, assertions, &self.budget).unwrap_or_default().into_iter();
        let axioms: Vec<TermId> =
            conjuncts.filter(|&(_, holds)| holds).map(|(axiom, _)| axiom).collect();
        for &axiom in &axioms {
            let Some((call, _)) = equation_of(t, axiom) else { continue };
            if matches!(t.op(call), Op::App(symbol) if self.input.symbols.contains(&symbol) || self.recursion.defines(symbol))
            {
                continue;
            }
            if let Some((symbol, definition)) = t.as_definition(axiom) {
                // An earlier definition that mentions the symbol might close a cycle.
                if Op::App(symbol) == t.op(call) && !self.recursion.mentioned.contains(&symbol) {
                    self.recursion.axioms.insert(symbol, axiom);
                    self.meet(t, symbol, definition, prove);
                }
            } else if let Some((symbol, definition)) = partial::as_partial_definition(t, axiom) {
                self.recursion.partial.insert(axiom);
                self.note_mentions(t, symbol, definition.body);
                self.meet_partial(t, symbol, definition, prove);
            }
        }
        self.meet_cases(t, &axioms, prove);
    }

    fn note_mentions(&mut self, t: &Terms, symbol: SymbolId, body: TermId) {
        self.recursion.mentioned.insert(symbol);
        for part in t.subterms_through_definitions(&[body]) {
            if let Op::App(other) = t.op(part) {
                self.recursion.mentioned.insert(other);
            }
        }
    }

    fn meet(
        &mut self,
        t: &mut Terms,
        symbol: SymbolId,
        definition: Definition,
        prove: &mut Prover,
    ) {
        if self.recursion.defines(symbol) {
            return;
        }
        self.note_mentions(t, symbol, definition.body);
        let mut function = Function { definition, closed_form: None, summary: None };
        for guess in self.guesses(t, symbol, &function.definition) {
            let question = guess.question(t, symbol, &function.definition);
            if !self.must_stop() && prove(t, question) {
                let is_of_list = guess.premise != TermId::TRUE;
                *if is_of_list { &mut function.summary } else { &mut function.closed_form } =
                    Some(guess.form);
                break;
            }
        }
        self.recursion.functions.insert(symbol, function);
    }

    /// The closed form of a call, at its arguments.
    pub(super) fn closed_call(&self, t: &mut Terms, call: TermId) -> Option<TermId> {
        let Op::App(symbol) = t.op(call) else { return None };
        let function = self.recursion.functions.get(&symbol)?;
        Some(applied(t, &function.definition.parameters, function.closed_form?, call))
    }

    /// A function that only lowering knows.
    fn helper(
        &mut self,
        t: &mut Terms,
        key: (Op, TermId),
        parameters: &[TermId],
        result: SortId,
    ) -> SymbolId {
        *self.recursion.helpers.get_or(key, || {
            let sorts: Vec<SortId> = parameters.iter().map(|&each| t.sort(each)).collect();
            t.input_function("helper", &sorts, result)
        })
    }
}

/// `body` with the arguments of `call` for the parameters.
fn applied(t: &mut Terms, parameters: &[TermId], body: TermId, call: TermId) -> TermId {
    let pairs: Vec<_> = parameters.iter().copied().zip(t.args(call).to_vec()).collect();
    t.substitute(body, &pairs)
}

/// The sides of an axiom that is an equation in which the function of the first occurs in the second.
fn equation_of(t: &Terms, axiom: TermId) -> Option<(TermId, TermId)> {
    let (Op::Forall, &[.., body]) = (t.op(axiom), t.args(axiom)) else { return None };
    let equation = t.without_hints(body);
    let (Op::Eq, &[a, b]) = (t.op(equation), t.args(equation)) else { return None };
    [(a, b), (b, a)].into_iter().find(|&(call, body)| {
        matches!(t.op(call), Op::App(_))
            && t.post_order(&[body], |_| true).iter().any(|&part| t.op(part) == t.op(call))
    })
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

    /// A formula with new constants for its free variables: it is valid exactly when this is.
    fn for_any_values(&mut self, formula: TermId) -> TermId {
        let variables = self.free(formula).to_vec();
        let pairs: Vec<_> =
            variables.into_iter().map(|x| (x, self.fresh_input("any", self.sort(x)))).collect();
        self.substitute(formula, &pairs)
    }
}
