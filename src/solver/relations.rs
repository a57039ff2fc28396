//! A problem about relations and tables, rewritten so that no tuple is left, and the way back from its models.

use std::sync::Arc;

use super::oracle::{judge, with_evaluator};
use super::query::{Outcome, Query, Workshop};
use crate::budget::Reason;
use crate::hints::relation::laws;
use crate::model::{Meaning, Model};
use crate::rewrite::relation::{Rewritten, rewrite};
use crate::term::{Op, SortKind, TermId};

pub struct Problem {
    pub rewritten: Rewritten,
    /// Whether it has a product or a closure, which the loop cannot read.
    pub needs_rewriting: bool,
    pub multiplies_counts: bool,
    /// Whether no quantifier is left.
    pub is_ground: bool,
}

impl Problem {
    pub fn new(shop: &mut Workshop, query: &Query) -> Result<Problem, Reason> {
        let rewritten =
            rewrite(shop.t, (query.assertions, query.tracked), None, laws, shop.budget)?;
        let (t, roots) = (&*shop.t, [&rewritten.assertions[..], &rewritten.tracked].concat());
        let parts = t.post_order(&query.all(), |_| true);
        let is_unreadable =
            |&part: &TermId| matches!(t.op(part), Op::Product | Op::TransitiveClosure);
        let multiplies = |&part: &TermId| {
            t.op(part) == Op::Product && matches!(t.kind(t.sort(part)), SortKind::Bag(_))
        };
        Ok(Problem {
            needs_rewriting: parts.iter().any(is_unreadable),
            multiplies_counts: parts.iter().any(multiplies),
            is_ground: !t.post_order(&roots, |_| true).into_iter().any(|part| t.op(part).binds()),
            rewritten,
        })
    }
}

/// Decides a rewriting of the query. Its model must satisfy the assertions as they were written.
pub fn solve(shop: &mut Workshop, query: &Query, rewritten: &Rewritten) -> Result<Outcome, Reason> {
    if rewritten.is_false() {
        return Ok(Outcome::Unsat(Vec::new()));
    }
    let Rewritten { assertions, tracked, .. } = rewritten;
    let found = match (shop.decide)(shop, &Query { assertions, tracked, is_whole: false, ..*query })
    {
        Outcome::Sat(model) => model,
        Outcome::Unknown(reason) => return Err(reason),
        unsat => return Ok(unsat),
    };
    let mut model = Model::clone(&found);
    model
        .symbols
        .extend(rewritten.definitions.iter().map(|(&symbol, &term)| (symbol, Meaning::Term(term))));
    // The rows may mention the defined constants.
    let values = with_evaluator(shop, &model, |evaluator| {
        rewritten
            .listed
            .iter()
            .map(|&(_, rows)| evaluator.value(rows))
            .collect::<Result<Vec<_>, _>>()
    })?;
    for (&(collection, _), value) in rewritten.listed.iter().zip(values) {
        match shop.t.op(collection) {
            Op::App(symbol) => _ = model.symbols.insert(symbol, Meaning::Value(value)),
            op => _ = model.unspecified.insert((op, shop.t.sort(collection)), value),
        }
    }
    let why = "no model was found in which each transitive closure is the least one";
    match judge(shop, &model, &query.all())? {
        None => Ok(Outcome::Sat(Arc::new(model))),
        Some(_) => Err(Reason::Incomplete(why.to_owned())),
    }
}
