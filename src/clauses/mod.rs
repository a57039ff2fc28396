//! Horn clauses: reading them from assertions, and the two inferences that keep their meaning, which are
//! putting a term in the place of a variable that equals it, and resolution.

mod read;
mod resolve;
mod tidy;

pub use read::{Source, read};
pub use resolve::{Resolved, resolve};
pub use tidy::{fields, is_record, rebuild, tidy};

use crate::term::{Op, SortId, SymbolId, TermId, Terms};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub predicate: usize,
    pub arguments: Vec<TermId>,
}

/// For all values of its free variables, the body and the constraints imply the head, or `false`.
#[derive(Clone, Debug, Default)]
pub struct Clause {
    pub body: Vec<Atom>,
    pub constraints: Vec<TermId>,
    pub head: Option<Atom>,
    /// The tree of the clauses as read from which it follows, root first, with a gap for each atom of `body`.
    pub origin: Vec<Option<usize>>,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub symbol: SymbolId,
    /// The variables in which a formula about it is written.
    pub parameters: Vec<TermId>,
}

#[derive(Clone, Debug, Default)]
pub struct System {
    pub predicates: Vec<Predicate>,
    pub clauses: Vec<Clause>,
}

impl Predicate {
    /// What a formula over the parameters says of an atom's arguments.
    pub fn at(&self, t: &mut Terms, formula: TermId, atom: &Atom) -> TermId {
        let pairs = self.parameters.iter().copied().zip(atom.arguments.iter().copied());
        t.substitute_with(formula, &Vec::from_iter(pairs), rebuild)
    }
}

/// Some terms as one, so that they share a walk.
pub fn bundle(t: &mut Terms, terms: &[TermId]) -> TermId {
    t.make(Op::Trigger, terms, SortId::BOOL)
}

impl Clause {
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.body.iter().chain(&self.head)
    }

    pub fn atoms_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        self.body.iter_mut().chain(&mut self.head)
    }

    /// The constraints, and then the arguments.
    pub fn terms(&self) -> Vec<TermId> {
        let arguments = self.atoms().flat_map(|atom| &atom.arguments);
        self.constraints.iter().chain(arguments).copied().collect()
    }

    pub fn variables(&self, t: &mut Terms) -> Vec<TermId> {
        let all = bundle(t, &self.terms());
        t.free(all).to_vec()
    }

    /// `change` gets all its terms in one bundle.
    pub fn changed(
        &self,
        t: &mut Terms,
        change: impl FnOnce(&mut Terms, TermId) -> TermId,
    ) -> Clause {
        let all = bundle(t, &self.terms());
        let (all, mut clause) = (change(t, all), self.clone());
        let Clause { body, constraints, head, .. } = &mut clause;
        let arguments = body.iter_mut().chain(head).flat_map(|atom| &mut atom.arguments);
        constraints.iter_mut().chain(arguments).zip(t.args(all)).for_each(|(old, &new)| *old = new);
        clause
    }

    /// The same with what `new` makes for each variable, and the pairs of these. Nothing is simplified.
    pub fn renamed(
        &self,
        t: &mut Terms,
        new: impl Fn(&mut Terms, SortId) -> TermId,
    ) -> (Clause, Vec<(TermId, TermId)>) {
        let variables = self.variables(t).into_iter();
        let pairs = Vec::from_iter(variables.map(|old| (old, new(t, t.sort(old)))));
        (self.changed(t, |t, all| t.substitute(all, &pairs)), pairs)
    }

    /// With a new constant for each variable.
    pub fn with_constants(&self, t: &mut Terms) -> Clause {
        self.renamed(t, |t, sort| t.fresh_input("x", sort)).0
    }

    pub fn derives(&self, predicate: usize) -> bool {
        self.head.as_ref().is_some_and(|head| head.predicate == predicate)
    }

    pub fn uses(&self, predicate: usize) -> bool {
        self.body.iter().any(|atom| atom.predicate == predicate)
    }
}
