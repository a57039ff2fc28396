//! Recursive functions, run as they are written. A run that is too long falls back on the model's
//! closed form for the function, if it has one.

use super::datum::Datum;
use super::evaluator::{Evaluator, Halt, Outcome, illegal};
use crate::model::Meaning;
use crate::term::{Definition, Int, Map, Op, OrderedSet, SymbolId, TermId};

/// How many calls one outermost call may make, and how many when there is a closed form.
const MAX_CALLS: usize = 1 << 20;
const FEW_CALLS: usize = 1 << 12;
/// Each level takes a few kilobytes of stack.
const MAX_DEPTH: usize = 1 << 14;
const TOO_LONG: Halt = Halt::Stuck("a recursion is too long to run");

#[derive(Default)]
pub struct Calls {
    /// `Model::axioms`, checked.
    definitions: Map<SymbolId, Definition>,
    results: Map<(SymbolId, Vec<Datum>), Datum>,
    depth: usize,
    /// The calls that the outermost one may still make.
    left: usize,
}

impl Evaluator<'_> {
    pub(super) fn is_defined(&self, symbol: SymbolId) -> bool {
        self.terms.definition(symbol).is_some() || self.model.axioms.contains_key(&symbol)
    }

    /// Whether the model meets an axiom by taking it as a definition.
    pub(super) fn is_defining_axiom(&mut self, formula: TermId) -> Outcome<bool> {
        match self.model.axioms.iter().find(|&(_, &axiom)| axiom == formula) {
            Some((&symbol, _)) if self.terms.definition(symbol).is_none() => {
                self.definition(symbol).and(Ok(true))
            }
            _ => Ok(false),
        }
    }

    /// The term from which a symbol takes its meaning, if it has no value of its own.
    pub(super) fn defining_term(&self, symbol: SymbolId) -> Option<TermId> {
        let body = self.terms.definition(symbol).map(|definition| definition.body);
        body.or(self.model.axioms.get(&symbol).copied()).or(match self.model.symbols.get(&symbol) {
            Some(Meaning::Term(term)) => Some(*term),
            _ => None,
        })
    }

    /// The subterms of `roots`, and of whatever defines the symbols in them.
    pub(super) fn dependencies(&self, roots: &[TermId]) -> OrderedSet<TermId> {
        let (mut reached, mut next) = (OrderedSet::from_iter(roots.iter().copied()), 0);
        while let Some(&term) = reached.get_index(next) {
            reached.extend(self.terms.args(term));
            if let Op::App(symbol) = self.terms.op(term) {
                reached.extend(self.defining_term(symbol));
            }
            next += 1;
        }
        reached
    }

    fn definition(&mut self, symbol: SymbolId) -> Outcome<Definition> {
        if let Some(known) = self.terms.definition(symbol).or(self.calls.definitions.get(&symbol)) {
            return Ok(known.clone());
        }
        let axiom = self.model.axioms[&symbol];
        let others = self.terms.post_order(&[axiom], |_| true).into_iter().filter_map(|term| {
            let Op::App(other) = self.terms.op(term) else { return None };
            self.defining_term(other).filter(|_| other != symbol)
        });
        let is_circular = self.dependencies(&others.collect::<Vec<_>>()).contains(&axiom);
        match self.terms.edit()?.as_definition(axiom) {
            Some((defined, definition)) if defined == symbol && !is_circular => {
                Ok(self.calls.definitions.entry(symbol).or_insert(definition).clone())
            }
            _ => Err(illegal("an axiom is not a definition that terminates")),
        }
    }

    pub(super) fn call(&mut self, symbol: SymbolId, args: &[Datum]) -> Outcome<Datum> {
        let closed_form = self.model.closed_forms.get(&symbol).copied();
        if self.calls.depth > 0 {
            return self.run(symbol, args);
        }
        self.calls.left = if closed_form.is_some() { FEW_CALLS } else { MAX_CALLS };
        // Running cuts a sweep into single values, which a closed form may take all at once.
        let is_swept = closed_form.is_some() && args.iter().any(|arg| self.varies(arg));
        let outcome = if is_swept { Err(TOO_LONG) } else { self.run(symbol, args) };
        match (outcome, closed_form) {
            (Err(Halt::Stuck(_)), Some(form)) => {
                self.function(form).and_then(|function| self.apply(function, args))
            }
            (outcome, _) => outcome,
        }
    }

    fn run(&mut self, symbol: SymbolId, args: &[Datum]) -> Outcome<Datum> {
        let question = (symbol, args.to_vec());
        if let Some(known) = self.calls.results.get(&question) {
            return Ok(known.clone());
        }
        if self.calls.left == 0 || self.calls.depth == MAX_DEPTH {
            self.calls.left = 0;
            return Err(TOO_LONG);
        }
        let is_swept = args.iter().any(|arg| self.varies(arg));
        if is_swept {
            self.afford(Some(Int::ONE))?;
        }
        let Definition { parameters, body } = self.definition(symbol)?;
        let args = args.iter().map(|arg| self.compact(arg.clone())).collect::<Outcome<Vec<_>>>()?;
        (self.calls.left, self.calls.depth) = (self.calls.left - 1, self.calls.depth + 1);
        let outcome = self.bind(&parameters, &args, |this| this.eval(body));
        self.calls.depth -= 1;
        let result = self.compact(outcome?)?;
        if !is_swept {
            self.calls.results.insert(question, result.clone());
        }
        Ok(result)
    }
}
