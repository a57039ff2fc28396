//! The one rule that states a law of `laws/`. A law holds whatever its arguments are.

use super::abstraction::Abstraction;
use super::basis::Basis;
use super::lemma::Lemma;
use super::note::Note;
use crate::laws::premises_of;
use crate::lower::{Key, Role};
use crate::rewrite::Input;
use crate::term::{Op, SortId, SymbolId, TermId, Terms};

/// A law at closed arguments, and a constant for each variable of its outer `exists`. The premises of its
/// outer implications are those of the lemma.
pub fn law(
    t: &mut Terms,
    facts: &mut Abstraction,
    (basis, name): (Basis, &str),
    arguments: &[Input],
    role: Role,
) -> Option<(Lemma, Vec<TermId>)> {
    let arguments = Vec::from_iter(arguments.iter().map(|argument| argument.0));
    let mut formula = facts.laws.fact(t, name, &arguments).filter(|&own| t.is_closed(own))?;
    let mut witnesses = Vec::new();
    if let (Op::Exists, [variables @ .., body]) = (t.op(formula), &t.args(formula).to_vec()[..]) {
        let mut pairs = Vec::new();
        for (position, &variable) in variables.iter().enumerate() {
            let key = Key::Witness(formula, position, role);
            witnesses.push(facts.lowering.names.constant(t, key, t.sort(variable)));
            pairs.push((variable, Input::of_kernel(t, witnesses[position]).0));
        }
        formula = t.substitute(*body, &pairs);
    }
    let (premises, conclusion) = premises_of(t, formula);
    let premises = Vec::from_iter(premises.into_iter().map(|own| facts.translate(t, Input(own))));
    let conclusion = facts.translate(t, Input(conclusion));
    Some((
        Lemma::new(basis, t.and(&premises), conclusion).noting(facts.keeps_notes(), || {
            Note::Law(name.to_owned(), arguments, witnesses.clone())
        }),
        witnesses,
    ))
}

/// A declared set lies within the universe of its sort.
pub fn within_universe(t: &mut Terms, facts: &mut Abstraction, set: SymbolId) -> Option<Lemma> {
    let set = t.is_declared_set(set).then(|| t.app(set, &[]))?;
    let universe = t.make(Op::Universe, &[], t.sort(set));
    let subset = t.make(Op::Subset, &[set, universe], SortId::BOOL);
    Some(
        Lemma::fact(Basis::Input, facts.translate(t, Input(subset)))
            .noting(facts.keeps_notes(), || Note::Universe(set)),
    )
}
