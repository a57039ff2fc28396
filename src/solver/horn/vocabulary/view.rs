//! Between the variables of a clause and the parameters of one of its atoms.

use super::words::is_point;
use crate::clauses::{Atom, Predicate, rebuild};
use crate::term::{Map, Op, TermId, Terms};

pub struct View {
    pub predicate: usize,
    /// For each parameter, the variable that its argument is, or is a changed copy of.
    roots: Map<TermId, TermId>,
    /// For each such variable, its first and its last parameter. A summary has one for the start and one for the end.
    parameters: Map<TermId, [TermId; 2]>,
}

pub fn root(t: &Terms, mut term: TermId) -> Option<TermId> {
    while !matches!(t.op(term), Op::Var(_)) {
        t.index_and_cell(t.sort(term))?;
        let is_source = |&&part: &&TermId| {
            t.sort(part) == t.sort(term) && t.free(part).iter().any(|&x| t.sort(x) == t.sort(term))
        };
        term = *t.args(term).iter().find(is_source)?;
    }
    Some(term)
}

impl View {
    pub fn new(t: &Terms, predicate: &Predicate, atom: &Atom) -> View {
        let (mut roots, mut parameters) = (Map::default(), Map::<TermId, [TermId; 2]>::default());
        for (&parameter, &argument) in predicate.parameters.iter().zip(&atom.arguments) {
            if let Some(root) = root(t, argument) {
                roots.insert(parameter, root);
                parameters.entry(root).or_insert([parameter; 2])[1] = parameter;
            }
        }
        View { predicate: atom.predicate, roots, parameters }
    }

    pub fn has(&self, x: TermId) -> bool {
        self.parameters.contains_key(&x)
    }

    pub fn sees(&self, t: &Terms, term: TermId) -> bool {
        t.free(term).iter().all(|&x| self.has(x) || is_point(t, x))
    }

    /// A term of the clause over the parameters, in the ways that it can be said.
    pub fn take(&self, t: &mut Terms, term: TermId) -> Vec<TermId> {
        if !self.sees(t, term) {
            return Vec::new();
        }
        let mut ways = Vec::from([1, 0].map(|end| {
            let pairs =
                t.free(term).iter().filter_map(|x| Some((*x, self.parameters.get(x)?[end])));
            t.substitute_with(term, &Vec::from_iter(pairs), rebuild)
        }));
        ways.dedup();
        ways
    }

    /// A term over the parameters in the variables of the clause.
    pub fn give(&self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let own = t.free(term).iter().filter(|&&x| !is_point(t, x));
        let pairs = own.map(|x| Some((*x, *self.roots.get(x)?))).collect::<Option<Vec<_>>>()?;
        Some(t.substitute_with(term, &pairs, rebuild))
    }
}
