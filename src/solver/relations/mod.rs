//! Problems about relations and tables. Once they are rewritten, three searches take turns: for a model
//! with few rows, for a refutation by the engine's instantiation, and the refinement loop, which counts.

mod predicates;

use std::sync::Arc;

use self::predicates::Predicates;
use super::oracle::{judge, with_evaluator};
use super::query::{Outcome, Query, Turn, Workshop, positions};
use crate::budget::Reason;
use crate::engine::{Mode, Verdict};
use crate::model::{Meaning, Model};
use crate::rewrite::relation::{Bound, Rewritten, rewrite};
use crate::term::{Op, SortId, SortKind, TermId};

#[derive(Clone, Copy)]
enum Step {
    /// A model with so many more rows in each collection. In a product, each comes once or twice.
    Rows(usize),
    /// The same with any number of copies, where that is another search.
    Copies(usize),
    /// The engine's instantiation, without or with induction along transitive closures.
    Refute,
    Induct,
    /// The refinement loop on the rewritten problem.
    Loop,
    /// The loop on the problem as written, if it can read that. `Count` is taken only with totals.
    AsWritten,
    Count,
}

use Step::{AsWritten, Copies, Count, Induct, Loop, Refute, Rows};

/// Each step with its effort, in thousands of the engine's units.
const SCHEDULE: &[(Step, u64)] = &[
    (Rows(1), 200),
    (Refute, 30),
    (Rows(2), 600),
    (Count, 300),
    (Induct, 300),
    (Copies(2), 600),
    (Rows(3), 2_000),
    (Rows(4), 2_000),
    (AsWritten, 2_000),
    (Induct, 3_000),
    (Rows(6), 10_000),
    (Loop, 10_000),
    (Copies(4), 10_000),
    (Refute, 20_000),
    (Rows(10), 40_000),
    (AsWritten, 40_000),
    (Rows(16), 100_000),
    (Induct, 200_000),
];

/// The first step when no quantifier is left.
const GROUND: (Step, u64) = (Loop, 2_000);

struct Problem<'a> {
    query: &'a Query<'a>,
    rewritten: Rewritten,
    /// Whether it has a product or a closure, which the loop cannot read.
    needs_rewriting: bool,
    multiplies_counts: bool,
    /// Whether the engine's instantiation may do better with more effort.
    may_refute: bool,
}

/// `None` leaves the problem to the other attempts.
pub fn decide_relations(shop: &mut Workshop, query: &Query) -> Turn {
    let is_unreadable =
        |&part: &TermId| matches!(shop.t.op(part), Op::Product | Op::TransitiveClosure);
    let needs_rewriting = shop.t.post_order(&query.all(), |_| true).iter().any(is_unreadable);
    let turn =
        Problem::new(shop, query, needs_rewriting).and_then(|mut problem| problem.decide(shop));
    turn.or_else(|reason| Ok(needs_rewriting.then_some(Outcome::Unknown(reason))))
}

/// A model in which each set and bag has at most so many elements beyond those that it must have.
pub fn search_few_rows(shop: &mut Workshop, query: &Query, rows: usize) -> Turn {
    Problem::new(shop, query, false)?.take(shop, Rows(rows))
}

impl<'a> Problem<'a> {
    fn new(
        shop: &mut Workshop,
        query: &'a Query,
        needs_rewriting: bool,
    ) -> Result<Problem<'a>, Reason> {
        let t = &*shop.t;
        let multiplies =
            |part| t.op(part) == Op::Product && matches!(t.kind(t.sort(part)), SortKind::Bag(_));
        let multiplies_counts = t.post_order(&query.all(), |_| true).into_iter().any(multiplies);
        let rewritten = rewrite(shop.t, (query.assertions, query.tracked), None, shop.budget)?;
        Ok(Problem { query, rewritten, needs_rewriting, multiplies_counts, may_refute: true })
    }

    fn decide(&mut self, shop: &mut Workshop) -> Turn {
        if self.rewritten.is_false() {
            return Ok(Some(Outcome::Unsat(Vec::new())));
        }
        let roots = [&self.rewritten.assertions[..], &self.rewritten.tracked].concat();
        let is_ground =
            !shop.t.post_order(&roots, |_| true).into_iter().any(|part| shop.t.op(part).binds());
        for (step, effort) in
            is_ground.then_some(GROUND).into_iter().chain(SCHEDULE.iter().copied())
        {
            let budget = shop.budget.allowing(1000 * effort);
            match budget.guard(|| self.take(&mut shop.within(&budget), step)) {
                Ok(Ok(Some(outcome))) => return Ok(Some(outcome)),
                _ => shop.budget.poll()?,
            }
        }
        if !self.needs_rewriting {
            return Ok(None);
        }
        let why = "no model was found in which each transitive closure is the least one";
        self.solve(shop, &self.rewritten)?
            .map(Some)
            .ok_or_else(|| Reason::Incomplete(why.to_owned()))
    }

    fn take(&mut self, shop: &mut Workshop, step: Step) -> Turn {
        match step {
            Rows(rows) => {
                self.small_model(shop, Bound { rows, has_few_copies: self.multiplies_counts })
            }
            Copies(rows) if self.multiplies_counts => {
                self.small_model(shop, Bound { rows, has_few_copies: false })
            }
            Refute | Induct if self.may_refute => self.refute(shop, matches!(step, Induct)),
            Count if !self.rewritten.has_totals => Ok(None),
            AsWritten | Count if !self.needs_rewriting => {
                let outcome = (shop.decide)(shop, &Query { is_whole: false, ..*self.query });
                Ok(Some(outcome).filter(|outcome| !matches!(outcome, Outcome::Unknown(_))))
            }
            Loop | AsWritten | Count => self.solve(shop, &self.rewritten),
            Copies(_) | Refute | Induct => Ok(None),
        }
    }

    fn small_model(&self, shop: &mut Workshop, bound: Bound) -> Turn {
        shop.count("relations-bounded", 1);
        let formulas = (self.query.assertions, self.query.tracked);
        let bounded = rewrite(shop.t, formulas, Some((bound, &self.rewritten)), shop.budget)?;
        if bounded.is_false() {
            return Ok(None);
        }
        Ok(self.solve(shop, &bounded)?.filter(|outcome| matches!(outcome, Outcome::Sat(_))))
    }

    /// `None` when the model that is found fails the assertions as they were written.
    fn solve(&self, shop: &mut Workshop, rewritten: &Rewritten) -> Turn {
        let Rewritten { assertions, tracked, .. } = rewritten;
        let found = match (shop.decide)(
            shop,
            &Query { assertions, tracked, is_whole: false, ..*self.query },
        ) {
            Outcome::Sat(model) => model,
            Outcome::Unknown(reason) => return Err(reason),
            unsat => return Ok(Some(unsat)),
        };
        let mut model = Model::clone(&found);
        model.symbols.extend(
            rewritten.definitions.iter().map(|(&symbol, &term)| (symbol, Meaning::Term(term))),
        );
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
        Ok(judge(shop, &model, &self.query.all())?.is_none().then(|| Outcome::Sat(Arc::new(model))))
    }

    fn refute(&mut self, shop: &mut Workshop, inducts: bool) -> Turn {
        shop.count("relations-handed-over", 1);
        let (mut engine, mut predicates) =
            (shop.engines.open(Mode::Quantified)?, Predicates::default());
        let (mut formulas, mut switches) =
            ([&self.rewritten.assertions[..], &self.rewritten.hints].concat(), Vec::new());
        formulas.extend(self.rewritten.inductions.iter().filter(|_| inducts));
        for &formula in &self.rewritten.tracked {
            switches.push(shop.t.fresh_constant("tracked", SortId::BOOL));
            formulas.push(shop.t.implies(switches[switches.len() - 1], formula));
        }
        for formula in formulas {
            shop.budget.poll()?;
            let formula = predicates.translate(shop.t, formula);
            engine.assert(shop.t, formula)?;
        }
        let verdict = engine.check(shop.t, &switches, None, shop.budget)?;
        self.may_refute = !inducts && !self.rewritten.inductions.is_empty();
        Ok(match verdict {
            Verdict::Unsat if switches.is_empty() => Some(Outcome::Unsat(Vec::new())),
            Verdict::Unsat => Some(Outcome::Unsat(positions(&switches, &engine.core(shop.t)?))),
            _ => None,
        })
    }
}
