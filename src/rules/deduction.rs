//! Proofs in steps. A sequent is proved once, over constants of its own, and then holds whatever terms
//! take their place. A deduction starts from the assertions and grows only by such instances.

use super::connectives::{alternatives, conjunction, negation};
use super::split::cases;
use crate::rewrite::{Split, split};
use crate::term::{Map, Op, OrderedSet, Set, SortId, SymbolId, TermId, Terms, conjuncts, deep};

/// Constants, each with the closed term of its sort that takes its place.
pub type Renaming = Map<TermId, TermId>;

/// Replaces constants throughout some terms, and simplifies nothing.
pub fn rename(t: &mut Terms, terms: &[TermId], renaming: &Renaming) -> Vec<TermId> {
    rename_with(t, terms, renaming, Terms::make)
}

pub(super) fn rename_with(
    t: &mut Terms,
    terms: &[TermId],
    renaming: &Renaming,
    rebuild: fn(&mut Terms, Op, &[TermId], SortId) -> TermId,
) -> Vec<TermId> {
    let mut done = Renaming::default();
    for term in t.post_order(terms, |_| true) {
        let image = renaming.get(&term).copied().or_else(|| {
            let args: Vec<TermId> =
                t.args(term).iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
            (args != t.args(term)).then(|| rebuild(t, t.op(term), &args, t.sort(term)))
        });
        done.extend(image.map(|image| (term, image)));
    }
    terms.iter().map(|term| *done.get(term).unwrap_or(term)).collect()
}

/// `definitions` have no cycle.
fn expand(t: &mut Terms, term: TermId, definitions: &Renaming, done: &mut Renaming) -> TermId {
    if let Some(&known) = done.get(&term) {
        return known;
    }
    let result = deep(|| match definitions.get(&term) {
        Some(&definition) => expand(t, definition, definitions, done),
        None => {
            let args: Vec<TermId> = t
                .args(term)
                .to_vec()
                .into_iter()
                .map(|arg| expand(t, arg, definitions, done))
                .collect();
            // A clock that has been inlined is a number, and what it decides is the same from step to step.
            let is_numeric = !args.is_empty() && args.iter().all(|&arg| t.as_int(arg).is_some());
            match t.op(term) {
                op @ (Op::Add | Op::Sub | Op::Le | Op::Lt | Op::Eq) if is_numeric => {
                    t.simplify(op, &args, t.sort(term))
                }
                op => t.make(op, &args, t.sort(term)),
            }
        }
    });
    done.insert(term, result);
    result
}

/// A declared constant without a definition.
pub fn is_constant(t: &Terms, term: TermId) -> bool {
    matches!(t.op(term), Op::App(symbol) if t.args(term).is_empty() && t.definition(symbol).is_none())
}

/// The conclusions hold in every model of the premises.
#[derive(Clone)]
pub struct Sequent {
    premises: Vec<TermId>,
    conclusions: Vec<TermId>,
    /// Each model of the premises in which a conclusion fails is a model of one of these.
    cases: Vec<Vec<TermId>>,
}

impl Sequent {
    /// `refute` decides some formulas, and gives `Ok` only if they have no model.
    pub fn prove<E>(
        draft: Draft,
        mut refute: impl FnMut(&[TermId]) -> Result<(), E>,
    ) -> Result<Sequent, E> {
        draft.0.cases.iter().try_for_each(|case| refute(case)).map(|()| draft.0)
    }
}

/// A sequent that is yet to be proved.
#[derive(Clone)]
pub struct Draft(Sequent);

impl Draft {
    pub fn new(t: &mut Terms, premises: Vec<TermId>, conclusions: Vec<TermId>) -> Draft {
        let all = conjunction(t, &conclusions);
        let cases = vec![[&premises[..], &[negation(t, all)]].concat()];
        Draft(Sequent { premises, conclusions, cases })
    }

    /// The same, to be proved case by case, beginning at the case with this number.
    pub fn split(mut self, t: &mut Terms, first: usize) -> Draft {
        self.0.cases = self.0.cases.iter().flat_map(|formulas| cases(t, formulas)).collect();
        let first = first.checked_rem(self.0.cases.len()).unwrap_or(0);
        self.0.cases.rotate_left(first);
        self
    }

    /// Whether some case lacks a premise as it was stated.
    pub fn is_split(&self) -> bool {
        !matches!(&self.0.cases[..], [only] if only.starts_with(&self.0.premises))
    }
}

/// Formulas that hold in every model of some assertions.
#[derive(Clone)]
pub struct Deduction {
    known: OrderedSet<TermId>,
    /// For a proof: the refuted cases of each sequent that was applied, and how.
    pub notes: Option<Vec<(Vec<Vec<TermId>>, Renaming)>>,
}

impl Deduction {
    /// `None` if a constant has a meaning that renaming would not keep: one in the body of a definition,
    /// or a declared set where there is a universe.
    pub fn new(t: &mut Terms, assertions: &[TermId]) -> Option<Deduction> {
        let mut bodies = Vec::new();
        for term in t.subterms_through_definitions(assertions) {
            match t.op(term) {
                Op::Universe => return None,
                Op::App(symbol) => {
                    bodies.extend(t.definition(symbol).map(|definition| definition.body))
                }
                _ => {}
            }
        }
        if t.post_order(&bodies, |_| true)
            .into_iter()
            .any(|term| is_constant(t, term) || t.op(term) == Op::Universe)
        {
            return None;
        }
        let signed = conjuncts(t, assertions).into_iter();
        Some(Deduction {
            notes: None,
            known: signed
                .map(|(part, holds)| if holds { part } else { negation(t, part) })
                .collect(),
        })
    }

    pub fn known(&self) -> &OrderedSet<TermId> {
        &self.known
    }

    /// Puts their definitions in the place of those of some constants that a known equation defines.
    /// Gives those.
    pub fn inline(&mut self, t: &mut Terms, wanted: &Set<TermId>) -> Option<Renaming> {
        let is_wanted = |symbol: SymbolId| {
            t.find(Op::App(symbol), &[], t.symbol(symbol).result)
                .is_some_and(|constant| wanted.contains(&constant))
        };
        let Split { terms, constraints } =
            split(t, &Vec::from_iter(self.known.iter().copied()), is_wanted);
        let (definitions, mut done): (Renaming, _) = (
            terms.into_iter().map(|(symbol, term)| (t.app(symbol, &[]), term)).collect(),
            Renaming::default(),
        );
        let inlined = |(part, holds): (TermId, bool)| {
            let part = expand(t, part, &definitions, &mut done);
            if holds { part } else { negation(t, part) }
        };
        self.known = constraints.into_iter().map(inlined).collect();
        Some(definitions)
    }

    /// Adds the conclusions of an instance of a sequent, if its premises are known. Returns whether so.
    pub fn apply(&mut self, t: &mut Terms, sequent: &Sequent, renaming: &Renaming) -> bool {
        let is_sound = renaming.iter().all(|(&from, &to)| {
            is_constant(t, from) && t.is_closed(to) && t.sort(from) == t.sort(to)
        });
        let instance = rename(t, &[&sequent.premises[..], &sequent.conclusions].concat(), renaming);
        let (premises, conclusions) = instance.split_at(sequent.premises.len());
        let applies = is_sound && premises.iter().all(|premise| self.known.contains(premise));
        self.notes.iter_mut().for_each(|all| all.push((sequent.cases.clone(), renaming.clone())));
        self.known.extend(conclusions.iter().filter(|_| applies));
        applies
    }

    /// Whether it is known that these formulas all hold, and also that they do not.
    pub fn contradicts(&self, t: &mut Terms, formulas: &[TermId]) -> bool {
        let all = conjunction(t, formulas);
        let is_denied = |t: &mut Terms, formula: TermId| self.known.contains(&negation(t, formula));
        formulas.iter().all(|formula| self.known.contains(formula))
            && (is_denied(t, all)
                || alternatives(t, all).into_iter().all(|case| is_denied(t, case)))
    }
}
