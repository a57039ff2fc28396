//! What every answer about Horn clauses rests on: the core refutes each clause's failure under the invariants,
//! and the evaluator confirms each step of a derivation.

use std::sync::Arc;

use crate::budget::Reason;
use crate::clauses::{Atom, Clause, Resolved, System, rebuild, tidy};
use crate::model::{Meaning, Model};
use crate::rules::{Renaming, conjunction, is_constant, negation, rename};
use crate::solver::oracle::with_evaluator;
use crate::solver::query::{Outcome, Workshop, as_input};
use crate::term::{Map, Op, SortId, TermId, Terms};

/// Meanings of the predicates under which all clauses hold.
pub struct Solution {
    /// Each with a formula over its parameters, which calls only earlier ones.
    pub meanings: Vec<(usize, TermId)>,
    /// How many of them, the first, are invariants. The others say no more than their clauses do.
    pub invariants: usize,
    /// The failures that the core has refuted, with the variables of their clauses.
    pub refuted: Vec<Vec<TermId>>,
}

/// That a clause fails for some values, if each predicate means its formula.
fn failure(t: &mut Terms, system: &System, clause: &Clause, invariants: &[TermId]) -> Vec<TermId> {
    let mut meaning =
        |atom: &Atom| system.predicates[atom.predicate].at(t, invariants[atom.predicate], atom);
    let mut parts = Vec::from_iter(clause.body.iter().map(&mut meaning));
    let derived = clause.head.as_ref().map_or(TermId::FALSE, meaning);
    parts.extend(&clause.constraints);
    parts.push(t.not(derived));
    parts
}

/// `invariants` has a formula for each predicate. `None` if a clause fails under them.
pub fn solution(
    shop: &mut Workshop,
    resolved: &Resolved,
    invariants: &[TermId],
) -> Result<Option<Solution>, Reason> {
    let (system, mut refuted) = (&resolved.system, Vec::new());
    let mut is_used = vec![false; system.predicates.len()];
    system.clauses.iter().flat_map(Clause::atoms).for_each(|atom| is_used[atom.predicate] = true);
    for (predicate, &invariant) in system.predicates.iter().zip(invariants) {
        if shop.t.free(invariant).iter().any(|x| !predicate.parameters.contains(x)) {
            return Ok(None);
        }
    }
    for clause in &system.clauses {
        let constraints = failure(shop.t, system, clause, invariants);
        if !constraints.contains(&TermId::FALSE) {
            shop.count("clauses-checked", 1);
            let failing =
                Clause { constraints: as_input(shop.t, &constraints), ..Clause::default() };
            let formulas = failing.with_constants(shop.t).constraints;
            match shop.solve_apart(&formulas) {
                Outcome::Unsat(_) => refuted.push(failing.constraints),
                Outcome::Sat(_) => return Ok(None),
                Outcome::Unknown(reason) => return Err(reason),
            }
        }
    }
    let mut meanings =
        Vec::from_iter((0..is_used.len()).filter(|&at| is_used[at]).map(|at| (at, invariants[at])));
    let (invariants, defined) = (meanings.len(), resolved.definitions(shop.t));
    defined.iter().for_each(|&(at, _)| is_used[at] = true);
    meanings.extend((0..is_used.len()).filter(|&at| !is_used[at]).map(|at| (at, TermId::TRUE)));
    meanings.extend(defined);
    Ok(Some(Solution { meanings, invariants, refuted }))
}

/// One use of a clause.
pub struct Step {
    pub clause: usize,
    /// The steps that derive its body.
    pub premises: Vec<usize>,
    /// Each variable of the clause, with the constant that holds its value.
    pub values: Vec<(TermId, TermId)>,
    pub derived: Option<Atom>,
}

/// Steps that derive `false`. That is the first, and each stands before its premises.
pub struct Derivation {
    pub steps: Vec<Step>,
    pub model: Arc<Model>,
}

/// The steps of a tree of clauses, given root first, and all that they require.
fn instances(t: &mut Terms, system: &System, tree: &[usize]) -> Option<(Vec<Step>, Vec<TermId>)> {
    let (mut steps, mut required) = (Vec::<Step>::new(), Vec::new());
    let mut wanted: Vec<Option<(usize, Atom)>> = vec![None];
    for &number in tree {
        let (clause, values) = system.clauses.get(number)?.renamed(t, Terms::fresh_variable);
        match (wanted.pop()?, &clause.head) {
            (None, None) => {}
            (Some((user, atom)), Some(head)) if atom.predicate == head.predicate => {
                let (pairs, own) = (atom.arguments.iter().zip(&head.arguments), steps.len());
                required.extend(pairs.map(|(&a, &b)| t.make(Op::Eq, &[a, b], SortId::BOOL)));
                steps[user].premises.push(own);
            }
            _ => return None,
        }
        required.extend(clause.constraints);
        wanted.extend(clause.body.into_iter().rev().map(|atom| Some((steps.len(), atom))));
        steps.push(Step { clause: number, premises: Vec::new(), values, derived: clause.head });
    }
    wanted.is_empty().then_some((steps, required))
}

/// Finds values for a tree of clauses as they were read. `None` if there are none.
pub fn derivation(
    shop: &mut Workshop,
    system: &System,
    tree: &[usize],
) -> Result<Option<Derivation>, Reason> {
    let t = &mut *shop.t;
    let Some((mut steps, required)) = instances(t, system, tree) else { return Ok(None) };
    let whole = Clause { constraints: required, ..Clause::default() };
    let simple = whole.changed(t, |t, all| t.rewrite(all, rebuild, |_, _| None));
    let Some((rest, defined)) = tidy(t, simple, true) else { return Ok(None) };
    let mut constants = Map::default();
    let mut closed = |t: &mut Terms, term: TermId| {
        let pairs =
            Vec::from_iter(t.free(term).to_vec().into_iter().map(|x| {
                (x, *constants.entry(x).or_insert_with(|| t.fresh_input("x", t.sort(x))))
            }));
        t.substitute(term, &pairs)
    };
    let (rest, whole) =
        (rest.changed(t, &mut closed).constraints, whole.changed(t, &mut closed).constraints);
    let defined =
        Vec::from_iter(defined.into_iter().map(|(x, term)| (closed(t, x), closed(t, term))));
    for step in &mut steps {
        let derived = step.derived.iter_mut().flat_map(|atom| &mut atom.arguments);
        step.values
            .iter_mut()
            .map(|pair| &mut pair.1)
            .chain(derived)
            .for_each(|own| *own = closed(t, *own));
    }
    let mut model = match shop.solve_apart(&rest) {
        Outcome::Sat(model) => Arc::unwrap_or_clone(model),
        Outcome::Unsat(_) => return Ok(None),
        Outcome::Unknown(reason) => return Err(reason),
    };
    // A declared sort is infinite here, so a set that fills a finite one is first listed.
    let mut meanings =
        if model.sizes.is_empty() { Renaming::default() } else { values(shop, &model, &rest)? };
    meanings.extend(defined);
    model.sizes.clear();
    for (constant, term) in meanings {
        if let Op::App(symbol) = shop.t.op(constant) {
            model.symbols.insert(symbol, Meaning::Term(term));
        }
    }
    let (failure, has_chosen) = with_evaluator(shop, &model, |evaluator| {
        Ok((evaluator.first_failure(&whole)?, evaluator.has_chosen()))
    })?;
    let holds = failure.is_none() && (!has_chosen || holds_however_chosen(shop, &model, &rest)?);
    Ok(holds.then(|| Derivation { steps, model: Arc::new(model) }))
}

/// A term for the value of each constant in some formulas.
fn values(shop: &mut Workshop, model: &Model, formulas: &[TermId]) -> Result<Renaming, Reason> {
    let mut values = Renaming::default();
    for constant in shop.t.post_order(formulas, |_| true) {
        if is_constant(shop.t, constant) {
            let value = with_evaluator(shop, model, |evaluator| evaluator.value(constant))?;
            values.insert(constant, model.to_term(shop.t, &value, shop.t.sort(constant))?);
        }
    }
    Ok(values)
}

/// A model of the clauses may choose what is unspecified, so a derivation must not rest on one choice.
fn holds_however_chosen(
    shop: &mut Workshop,
    model: &Model,
    formulas: &[TermId],
) -> Result<bool, Reason> {
    let values = values(shop, model, formulas)?;
    let all = conjunction(shop.t, formulas);
    let denied = negation(shop.t, all);
    let denied = rename(shop.t, &[denied], &values);
    Ok(matches!(shop.solve_apart(&denied), Outcome::Unsat(_)))
}
