//! A small prover for linear inequalities over the integers: cases, then Fourier-Motzkin elimination.
//! It is sound and incomplete, and needs no engine, so reading a definition stays quick.

use std::rc::Rc;

use crate::term::{Int, Set, deep};

/// Steps for one question.
const EFFORT: usize = 20_000;

/// Unknowns go by their numbers.
pub type Linear = crate::term::Linear<usize>;

#[derive(Clone)]
pub enum Formula {
    /// The form is not negative.
    Natural(Linear),
    All(Rc<[Formula]>),
    Any(Rc<[Formula]>),
}

impl Formula {
    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::joined(true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::joined(false, parts)
    }

    fn joined(is_all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut parts =
            Vec::from_iter(parts.into_iter().filter(|part| part.truth() != Some(is_all)));
        match parts.iter().position(|part| part.truth().is_some()) {
            Some(decisive) => parts.swap_remove(decisive),
            None if parts.len() == 1 => parts.swap_remove(0),
            None if is_all => Formula::All(parts.into()),
            None => Formula::Any(parts.into()),
        }
    }

    fn truth(&self) -> Option<bool> {
        match self {
            Formula::Natural(form) => form.as_constant().map(|value| *value >= Int::ZERO),
            Formula::All(parts) => parts.is_empty().then_some(true),
            Formula::Any(parts) => parts.is_empty().then_some(false),
        }
    }

    /// Sorts the conjuncts into inequalities and disjunctions.
    fn take_apart<'f>(
        &'f self,
        forms: &mut Vec<Linear>,
        choices: &mut Vec<&'f Formula>,
        effort: &mut usize,
    ) -> Option<()> {
        spend(effort, 1)?;
        match self {
            Formula::Natural(form) => forms.push(form.clone()),
            Formula::All(parts) => {
                parts.iter().try_for_each(|part| part.take_apart(forms, choices, effort))?
            }
            Formula::Any(_) => choices.push(self),
        }
        Some(())
    }

    fn unknowns(&self, found: &mut Set<usize>, effort: &mut usize) -> Option<()> {
        spend(effort, 1)?;
        match self {
            Formula::Natural(form) => found.extend(form.unknowns()),
            Formula::All(parts) | Formula::Any(parts) => {
                parts.iter().try_for_each(|part| part.unknowns(found, effort))?
            }
        }
        Some(())
    }

    pub fn at_most(a: &Linear, b: &Linear) -> Formula {
        Formula::Natural(b.minus(a))
    }

    pub fn less(a: &Linear, b: &Linear) -> Formula {
        Formula::Natural(b.minus(a).shifted(-1))
    }

    /// `a = b`, or its negation.
    pub fn equal(a: &Linear, b: &Linear, holds: bool) -> Formula {
        match holds {
            true => Formula::all([Formula::at_most(a, b), Formula::at_most(b, a)]),
            false => Formula::any([Formula::less(a, b), Formula::less(b, a)]),
        }
    }

    /// Whether `known` is shown to make `form` non-negative, within the effort that is left.
    pub fn imply(known: &[Formula], form: Linear, effort: &mut usize) -> bool {
        if form.as_constant().is_some_and(|value| *value >= Int::ZERO) {
            return true;
        }
        let denial = Formula::less(&form, &Linear::of(0));
        let allowed = EFFORT.min(*effort);
        let mut left = allowed;
        let refuted = refute_near(&denial, known, &mut left);
        *effort -= allowed - left;
        refuted == Some(true)
    }
}

fn spend(effort: &mut usize, steps: usize) -> Option<()> {
    *effort = effort.checked_sub(steps)?;
    Some(())
}

/// Whether `known` contradicts `goal`; `None` when out of effort. The disjunctions that share unknowns
/// with the goal are split first, then those that share unknowns with these, and so on.
fn refute_near(goal: &Formula, known: &[Formula], effort: &mut usize) -> Option<bool> {
    let (mut forms, mut choices, mut near) = (Vec::new(), Vec::new(), Set::default());
    known
        .iter()
        .chain([goal])
        .try_for_each(|part| part.take_apart(&mut forms, &mut choices, effort))?;
    goal.unknowns(&mut near, effort)?;
    let mut far: Vec<(Option<&Formula>, Set<usize>)> =
        forms.iter().map(|form| (None, form.unknowns().collect())).collect();
    for choice in choices.drain(..) {
        let mut unknowns = Set::default();
        choice.unknowns(&mut unknowns, effort)?;
        far.push((Some(choice), unknowns));
    }
    loop {
        spend(effort, far.len())?;
        let next: Vec<_> =
            far.extract_if(.., |(_, unknowns)| !unknowns.is_disjoint(&near)).collect();
        if next.is_empty() {
            choices.reverse();
            return refute(forms, choices, effort);
        }
        for (choice, unknowns) in next {
            choices.extend(choice);
            near.extend(unknowns);
        }
    }
}

/// Splits the last disjunction first.
fn refute(forms: Vec<Linear>, mut choices: Vec<&Formula>, effort: &mut usize) -> Option<bool> {
    if Linear::contradict(forms.clone(), effort)? {
        return Some(true);
    }
    let Some(Formula::Any(cases)) = choices.pop() else { return Some(false) };
    for case in cases.iter() {
        let (mut forms, mut choices) = (forms.clone(), choices.clone());
        case.take_apart(&mut forms, &mut choices, effort)?;
        if !deep(|| refute(forms, choices, effort))? {
            return Some(false);
        }
    }
    Some(true)
}
