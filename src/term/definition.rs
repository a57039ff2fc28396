//! Recursive definitions. A call is an ordinary application, and the store keeps the body beside the
//! symbol. Only definitions that terminate are kept, so each has exactly one solution.

use super::termination::terminates;
use super::{Op, OrderedSet, Set, SortId, SymbolId, TermId, Terms};

#[derive(Clone, Debug)]
pub struct Definition {
    /// Distinct variables; the body has no other free ones.
    pub parameters: Vec<TermId>,
    pub body: TermId,
}

impl Terms {
    pub fn definition(&self, symbol: SymbolId) -> Option<&Definition> {
        self.definitions.get(&symbol)
    }

    /// Defines new symbols, which may call each other. Returns the defining equations of those
    /// that are not known to terminate: they stay declared functions, and the caller asserts that.
    pub fn define_recursively(&mut self, group: Vec<(SymbolId, Definition)>) -> Vec<TermId> {
        let verdicts = terminates(self, &group);
        let mut axioms = Vec::new();
        for ((symbol, definition), ends) in group.into_iter().zip(verdicts) {
            match ends {
                true => _ = self.definitions.insert(symbol, definition),
                false => axioms.push(self.defining_equation(symbol, &definition)),
            }
        }
        axioms
    }

    /// `∀parameters. f(parameters) = body`, triggered by the call.
    pub fn defining_equation(&mut self, symbol: SymbolId, definition: &Definition) -> TermId {
        let call = self.app(symbol, &definition.parameters);
        let equation = self.make(Op::Eq, &[call, definition.body], SortId::BOOL);
        if definition.parameters.is_empty() {
            return equation;
        }
        let trigger = self.make(Op::Trigger, &[call], SortId::BOOL);
        let body = self.make(Op::Patterns, &[equation, trigger], SortId::BOOL);
        self.make(Op::Forall, &[&definition.parameters[..], &[body]].concat(), SortId::BOOL)
    }

    /// Reads `∀xs. f(xs) = body` as a definition of `f`, if that terminates while every other symbol
    /// is held fixed.
    pub fn as_definition(&mut self, axiom: TermId) -> Option<(SymbolId, Definition)> {
        let (Op::Forall, &[ref variables @ .., body]) = (self.op(axiom), self.args(axiom)) else {
            return None;
        };
        let equation = self.without_hints(body);
        let (Op::Eq, &[left, right]) = (self.op(equation), self.args(equation)) else {
            return None;
        };
        let variables: Set<TermId> = variables.iter().copied().collect();
        [(left, right), (right, left)].into_iter().find_map(|(call, body)| {
            let (Op::App(symbol), parameters) = (self.op(call), self.args(call).to_vec()) else {
                return None;
            };
            let is_head = parameters.len() == variables.len()
                && parameters.iter().copied().collect::<Set<_>>() == variables
                && self.is_closed(axiom)
                && self.definition(symbol).is_none()
                && !self.is_called_indirectly(symbol, body);
            let group = [(symbol, Definition { parameters, body })];
            (is_head && terminates(self, &group) == [true]).then(|| group[0].clone())
        })
    }

    /// Whether a defined function that `term` calls mentions `symbol`.
    fn is_called_indirectly(&self, symbol: SymbolId, term: TermId) -> bool {
        let bodies = self.called_bodies(&self.post_order(&[term], |_| true));
        let reached = self.subterms_through_definitions(&bodies);
        reached.into_iter().any(|part| self.op(part) == Op::App(symbol))
    }

    fn called_bodies(&self, terms: &[TermId]) -> Vec<TermId> {
        let body = |&term: &TermId| match self.op(term) {
            Op::App(symbol) => self.definition(symbol).map(|definition| definition.body),
            _ => None,
        };
        terms.iter().filter_map(body).collect()
    }

    /// Every subterm of `roots` and of the definitions that they call, arguments first.
    pub fn subterms_through_definitions(&self, roots: &[TermId]) -> Vec<TermId> {
        if self.definitions.is_empty() {
            return self.post_order(roots, |_| true);
        }
        let (mut reached, mut next) = (OrderedSet::default(), roots.to_vec());
        while !next.is_empty() {
            let new = self.post_order(&next, |term| !reached.contains(&term));
            next = self.called_bodies(&new);
            reached.extend(new);
        }
        reached.into_iter().collect()
    }
}
