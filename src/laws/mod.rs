//! The laws in `laws/*.smt2`: what each operator means, equations that lowering uses from left to right,
//! and facts about collections. This reads them and fills in their parameters; it states none.

mod library;
mod pattern;

pub use library::Kind;

use crate::scoped::{Table, scoped};
use crate::smtlib::read_schema;
use crate::term::{Op, SortId, TermId, Terms};
use library::Law;
use pattern::Match;
pub use pattern::halves;

/// Gives the term that a pattern is to see in the place of another.
pub type Resolve<'a> = dyn FnMut(&mut Terms, TermId) -> TermId + 'a;

/// A law at some sorts.
struct Schema {
    parameters: Vec<TermId>,
    left: Option<TermId>,
    /// The formula of a fact or a property, or the right side of an equation.
    body: TermId,
}

/// A way to read a term as the left side of an equation.
pub struct Reading {
    law: &'static Law,
    found: Match,
}

impl Reading {
    pub fn arguments(&self) -> &[TermId] {
        &self.found.arguments
    }
}

/// The equations of a kind whose left side may be `term`, to be tried in order.
pub fn equations(
    t: &Terms,
    kind: Kind,
    term: TermId,
) -> impl Iterator<Item = &'static Law> + use<> {
    library::headed_by(kind, t.op(term))
}

/// The premises of the outer implications of a formula, and what is left.
pub fn premises_of(t: &Terms, mut formula: TermId) -> (Vec<TermId>, TermId) {
    let mut premises = Vec::new();
    while let (Op::Implies, &[premise, rest]) = (t.op(formula), t.args(formula)) {
        premises.push(premise);
        formula = rest;
    }
    (premises, formula)
}

impl Law {
    pub fn reading(
        &'static self,
        t: &mut Terms,
        term: TermId,
        resolve: &mut Resolve,
    ) -> Option<Reading> {
        Match::of(t, self, term, resolve).map(|found| Reading { law: self, found })
    }
}

/// The laws that have been read, each at the sorts that it was asked for.
#[derive(Default)]
pub struct Laws {
    schemas: Table<(Kind, usize, Vec<SortId>), Option<Schema>>,
}
scoped!(Laws: schemas);

impl Laws {
    /// What a fact or a rewrite says at some arguments; `None` if they do not have its sorts.
    pub fn fact(&mut self, t: &mut Terms, name: &str, arguments: &[TermId]) -> Option<TermId> {
        library::named(name).find_map(|law| {
            let found = Match { arguments: arguments.to_vec(), nodes: Vec::new() };
            let (left, body) = self.sides(t, Reading { law, found })?;
            match law.kind {
                Kind::Fact => Some(body),
                Kind::Rewrite => Some(t.make(Op::Eq, &[left?, body], SortId::BOOL)),
                _ => None,
            }
        })
    }

    /// The right side of an equation; `None` if the term that was read does not have its sorts.
    pub fn instance(&mut self, t: &mut Terms, reading: Reading) -> Option<TermId> {
        self.sides(t, reading).map(|(_, body)| body)
    }

    /// The left side is given only if no term was read as it.
    fn sides(&mut self, t: &mut Terms, reading: Reading) -> Option<(Option<TermId>, TermId)> {
        let Reading { law, found } = reading;
        let key = (law.kind, law.number, found.sorts(t));
        let schema = self.schemas.get_or(key, || read(t, law, &found));
        let Schema { parameters, left, body } = schema.as_ref()?;
        let pairs = Vec::from_iter(parameters.iter().copied().zip(found.arguments));
        let left = left.filter(|_| found.nodes.is_empty()).map(|left| t.substitute(left, &pairs));
        Some((left, t.substitute(*body, &pairs)))
    }
}

fn read(t: &mut Terms, law: &'static Law, found: &Match) -> Option<Schema> {
    let sorts = found.sort_parameters(t, law)?;
    let names = law.parameters().into_iter().map(|(name, _)| name);
    let typed = Vec::from_iter(names.zip(found.arguments.iter().map(|&each| t.sort(each))));
    let (parameters, parts) = read_schema(t, &sorts, &typed, &law.parts()).ok()?;
    let &[left, right] = &parts[..] else {
        return Some(Schema { parameters, left: None, body: *parts.first()? });
    };
    // A pattern compares operators alone. The reader knows which of a set's and a bag's is meant.
    let own = Match::of(t, law, left, &mut |_, part| part)?;
    (found.nodes.is_empty() || own.sorts(t) == found.sorts(t)).then_some(())?;
    let body = if law.kind == Kind::Property { right } else { t.coerce(right, t.sort(left))? };
    Some(Schema { parameters, left: Some(left), body })
}

#[cfg(test)]
mod tests;
