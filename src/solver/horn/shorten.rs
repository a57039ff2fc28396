//! Picks, among inductive facts that exclude the goals, a few that do so by themselves.

use super::prune::Pruner;
use super::table::Fact;
use crate::budget::Reason;
use crate::engine::{Engine, Verdict};
use crate::solver::query::Workshop;
use crate::term::{Map, Op, OrderedMap, OrderedSet, SortId, TermId};
use crate::tuning::SKETCH_EFFORT;

/// A fact, with its predicate.
type Owned = (usize, Fact);

/// A clause in an engine, with a switch for each premise and for the failure of each conclusion.
struct Questions {
    engine: Box<dyn Engine>,
    premises: OrderedMap<TermId, Owned>,
    failures: Map<Fact, TermId>,
}

/// That a clause keeps a fact, or with `None` that it is a goal and cannot be reached.
type Duty = (usize, Option<Fact>);

struct Shortener<'a> {
    pruner: &'a mut Pruner,
    questions: Map<usize, Questions>,
    needed: OrderedSet<Owned>,
    /// The facts from which each duty follows.
    reasons: OrderedMap<Duty, Vec<Owned>>,
}

/// For each predicate, the facts that are needed.
pub fn shorten(shop: &mut Workshop, pruner: &mut Pruner) -> Result<Vec<Vec<Fact>>, Reason> {
    let (count, (questions, needed, reasons)) = (pruner.tables.len(), Default::default());
    let mut own = Shortener { pruner, questions, needed, reasons };
    while let Some(duty) =
        own.duties(&own.needed).into_iter().find(|duty| !own.reasons.contains_key(duty))
    {
        let reasons = own.explain(shop, duty)?;
        own.needed.extend(&reasons);
        own.reasons.insert(duty, reasons);
    }
    for fact in Vec::from_iter(own.needed.iter().rev().copied()) {
        own.try_without(shop, fact)?;
    }
    let mut facts = vec![Vec::new(); count];
    own.needed.into_iter().for_each(|(predicate, fact)| facts[predicate].push(fact));
    Ok(facts)
}

impl Shortener<'_> {
    fn duties(&self, facts: &OrderedSet<Owned>) -> Vec<Duty> {
        let clauses = self.pruner.stage.system.clauses.iter().enumerate();
        let goals = clauses.clone().filter(|own| own.1.head.is_none()).map(|own| (own.0, None));
        let of_fact = |&(predicate, fact): &Owned| {
            clauses
                .clone()
                .filter(move |own| own.1.derives(predicate))
                .map(move |own| (own.0, Some(fact)))
        };
        goals.chain(facts.iter().flat_map(of_fact)).collect()
    }

    fn prepare(&mut self, shop: &mut Workshop, number: usize) -> Result<Questions, Reason> {
        let (clause, t) = (self.pruner.stage.system.clauses[number].clone(), &mut *shop.t);
        let (mut formulas, mut probes, mut premises, mut failures) =
            (Vec::new(), Vec::new(), OrderedMap::default(), Map::default());
        for (place, atom) in clause.atoms().enumerate() {
            for fact in self.pruner.standing(t, atom.predicate) {
                let (switch, mut formula) = (
                    t.fresh_constant("fact", SortId::BOOL),
                    self.pruner.stage.fact_at(t, number, place, fact),
                );
                if place == clause.body.len() {
                    probes.push(formula);
                    failures.insert(fact, switch);
                    formula = t.not(formula);
                } else {
                    premises.insert(switch, (atom.predicate, fact));
                }
                formulas.push(t.implies(switch, formula));
            }
        }
        Ok(Questions {
            engine: self.pruner.stage.open(shop, number, &formulas, &probes)?,
            premises,
            failures,
        })
    }

    /// Some of the allowed facts from which a duty follows.
    fn ask(
        &mut self,
        shop: &mut Workshop,
        (number, fact): Duty,
        is_allowed: &dyn Fn(&Owned) -> bool,
    ) -> Result<Option<Vec<Owned>>, Reason> {
        if !self.questions.contains_key(&number) {
            let prepared = self.prepare(shop, number)?;
            self.questions.insert(number, prepared);
        }
        let Some(Questions { engine, premises, failures }) = self.questions.get_mut(&number) else {
            return Ok(None);
        };
        let allowed = premises.iter().filter(|own| is_allowed(own.1)).map(|own| *own.0);
        let switches = Vec::from_iter(fact.map(|fact| failures[&fact]).into_iter().chain(allowed));
        shop.count("clause-queries", 1);
        if engine.check(shop.t, &switches, Some(SKETCH_EFFORT), shop.budget)? != Verdict::Unsat {
            return Ok(None);
        }
        Ok(Some(engine.core(shop.t)?.iter().filter_map(|own| premises.get(own).copied()).collect()))
    }

    /// Adds as little as it can to what is needed already, and small facts rather than large ones.
    fn explain(&mut self, shop: &mut Workshop, duty: Duty) -> Result<Vec<Owned>, Reason> {
        let needed = self.needed.clone();
        if let Some(reasons) = self.ask(shop, duty, &|own| needed.contains(own))? {
            return Ok(reasons);
        }
        let all = Vec::from_iter(self.questions[&duty.0].premises.values().copied());
        // A bound on a total needs a quantifier to be said, and an equation does not.
        let size = |&(_, Fact { guard, body }): &Owned| {
            let parts = shop.t.post_order(&[guard, body], |_| true);
            let has_total = parts.iter().any(|&part| shop.t.op(part) == Op::Total);
            if has_total && shop.t.op(body) != Op::Eq { usize::MAX } else { parts.len() }
        };
        let sizes = Map::from_iter(all.iter().map(|own| (*own, size(own))));
        let mut ranked = Vec::from_iter(sizes.values().copied().filter(|&own| own < usize::MAX));
        ranked.sort_unstable();
        let middle = ranked.get(2 * ranked.len() / 3).copied().unwrap_or(0);
        let found =
            match self.ask(shop, duty, &|own| sizes[own] <= middle || needed.contains(own))? {
                None => self.ask(shop, duty, &|_| true)?,
                found => found,
            };
        let Some(mut reasons) = found else { return Ok(all) };
        let mut doubtful =
            Vec::from_iter(reasons.iter().copied().filter(|own| !needed.contains(own)));
        doubtful.sort_by_key(|own| sizes[own]);
        while let Some(fact) = doubtful.pop() {
            let is_allowed =
                |own: &Owned| *own != fact && (reasons.contains(own) || needed.contains(own));
            if reasons.contains(&fact)
                && let Some(fewer) = self.ask(shop, duty, &is_allowed)?
            {
                reasons = fewer;
            }
        }
        Ok(reasons)
    }

    fn try_without(&mut self, shop: &mut Workshop, fact: Owned) -> Result<(), Reason> {
        let (mut rest, mut reasons) = (self.needed.clone(), self.reasons.clone());
        rest.shift_remove(&fact);
        for duty in self
            .duties(&rest)
            .into_iter()
            .filter(|duty| self.reasons[duty].contains(&fact))
            .collect::<Vec<_>>()
        {
            let Some(others) = self.ask(shop, duty, &|own| rest.contains(own))? else {
                return Ok(());
            };
            reasons.insert(duty, others);
        }
        (self.needed, self.reasons) = (rest, reasons);
        Ok(())
    }
}
