//! The language of laws and proofs: that of scripts, with totals as binders and a few more names.

use super::elaborate::Elaborator;
use super::error::{ErrorKind, Result, cite};
use super::limits::BOUND_VARIABLES;
use super::names::{Binding, Names};
use super::sexp::Sexp;
use super::spellings::{self, Builtin, Shorthand};
use crate::term::{Family, Op, SortId, TermId, Terms};

const FORMAL_NAMES: [(&str, Op, Family); 9] = [
    ("@window", Op::Window, Family::Any),
    ("@prefix", Op::Prefix, Family::Any),
    ("@rank", Op::ExtRank, Family::Any),
    ("@number", Op::ExtNumber, Family::Any),
    ("@extended", Op::ExtFinite, Family::Any),
    ("bag.singleton", Op::Singleton, Family::Bag),
    ("bag.subset", Op::Subset, Family::Bag),
    ("bag.is_empty", Op::IsEmpty, Family::Bag),
    ("bag.is_singleton", Op::IsSingleton, Family::Bag),
];

/// A law's variables are numbered from here, so that a script's seldom make it rename them.
const FIRST_VARIABLE: usize = BOUND_VARIABLES - 64;
const MOST_PARAMETERS: usize = 16;

fn formal(name: &str) -> Option<Builtin> {
    let &(_, op, family) = FORMAL_NAMES.iter().find(|row| row.0 == name)?;
    Some(Builtin::Op(op, family))
}

/// The name of an operator that has none in a script, for this family.
pub fn formal_name(op: Op, family: Family) -> Option<&'static str> {
    let fits = |row: &&(&str, Op, Family)| row.1 == op && (row.2 == Family::Any || row.2 == family);
    FORMAL_NAMES.iter().find(fits).map(|row| row.0).filter(|_| op != Op::Subset)
}

/// The operator that a name in a law builds.
pub fn operator(name: &str) -> Option<Op> {
    match spellings::builtin(name).or_else(|| formal(name))? {
        Builtin::Op(op, _) => Some(op),
        Builtin::Shorthand(Shorthand::ToSet) => Some(Op::Support),
        _ => None,
    }
}

/// Reads the parts of a law at some sorts. Gives a variable for each parameter, and the parts.
pub fn read_schema<'a>(
    terms: &mut Terms,
    sorts: &[(&'a str, SortId)],
    parameters: &[(Sexp<'a>, SortId)],
    parts: &[Sexp<'a>],
) -> Result<(Vec<TermId>, Vec<TermId>)> {
    let mut names = Names::default();
    names.is_formal = true;
    names.elaborate(terms, |reader| {
        reader.local_sorts.extend(sorts.iter().copied());
        reader.depth = FIRST_VARIABLE + MOST_PARAMETERS;
        let mut bindings = Vec::new();
        for (number, &(name, sort)) in parameters.iter().enumerate() {
            bindings.push((name, reader.variable(FIRST_VARIABLE + number, sort)?));
        }
        let parts = reader.with_locals(&bindings, |reader| {
            parts.iter().map(|&part| reader.term(part)).collect()
        })?;
        Ok((bindings.into_iter().map(|(_, variable)| variable).collect(), parts))
    })
}

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn builtin_named(&self, name: &str) -> Option<Builtin> {
        spellings::builtin(name).or_else(|| formal(name).filter(|_| self.names.is_formal))
    }

    /// Gives a closed term a name that has no other meaning.
    pub fn name_anew(&mut self, name: Sexp, term: TermId) -> Result<()> {
        let text = name.symbol()?;
        if self.is_bound(text) || self.builtin_named(text).is_some() {
            return Err(name.error(ErrorKind::Name, format!("the name {} is not new", cite(text))));
        }
        self.names.bind(text, Binding::Defined(term));
        Ok(())
    }

    #[cfg(test)]
    pub fn sort_with(&mut self, named: &[(&'a str, SortId)], sort: Sexp<'a>) -> Result<SortId> {
        self.local_sorts.extend(named.iter().copied());
        self.sort(sort)
    }

    /// `(@total ((x S)) summand)` or `(@finite ((x S)) summand)`.
    pub(super) fn total(&mut self, op: Op, sexp: Sexp<'a>) -> Result<TermId> {
        let [_, list, body] = sexp.parts("a binder, its variable and one term")?;
        list.parts::<1>("one variable")?;
        self.with_variables(list, |this, variables| {
            let summand = this.term(body)?;
            let is_real = this.terms.sort(summand) == SortId::REAL;
            let amount = if is_real { SortId::REAL } else { SortId::INT };
            let args = [variables[0], this.coerce(summand, amount).map_err(|e| body.blame(e))?];
            Ok(this.terms.make(op, &args, if op == Op::Total { amount } else { SortId::BOOL }))
        })
    }
}
