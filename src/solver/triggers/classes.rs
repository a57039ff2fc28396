//! Ground terms in classes of those that may be equal, and triggers matched against them. An equation
//! joins two classes if it can be true at all. That finds more matches than any one model would, so each
//! match says what it rests on.

use crate::budget::{Budget, Reason};
use crate::term::{Map, Op, OrderedMap, SortId, TermId, Terms, deep};

#[derive(Clone, Default)]
pub struct Match {
    /// Variables with the terms that they have matched.
    pub values: Vec<(TermId, TermId)>,
    /// The applications that it uses, and the pairs of terms that it takes to be equal.
    pub terms: Vec<TermId>,
    pub equations: Vec<[TermId; 2]>,
}

#[derive(Default)]
pub struct Classes {
    /// Each with the condition under which it is relevant.
    terms: OrderedMap<TermId, TermId>,
    parents: Map<TermId, TermId>,
    /// All applications of an operator, and those in a class. One that is always relevant stands for
    /// those that are congruent to it.
    by_operator: Map<(Op, SortId), Vec<TermId>>,
    by_class: Map<(Op, TermId), Vec<TermId>>,
}

impl Classes {
    pub fn add(&mut self, term: TermId, relevance: TermId) {
        self.terms.insert(term, relevance);
    }

    pub fn relevance(&self, term: TermId) -> TermId {
        self.terms.get(&term).copied().unwrap_or(TermId::FALSE)
    }

    pub fn root(&self, mut term: TermId) -> TermId {
        while let Some(&parent) = self.parents.get(&term) {
            term = parent;
        }
        term
    }

    /// Returns whether they were apart.
    pub fn join(&mut self, a: TermId, b: TermId) -> bool {
        let roots = [self.root(a), self.root(b)];
        let root = roots[0].min(roots[1]);
        for term in [a, b, roots[0], roots[1]].into_iter().filter(|&term| term != root) {
            self.parents.insert(term, root);
        }
        roots[0] != roots[1]
    }

    /// Joins congruent applications, and indexes the terms for matching.
    pub fn close(&mut self, t: &Terms, budget: &Budget) -> Result<(), Reason> {
        let mut terms = Vec::from_iter(self.terms.keys().copied());
        terms.sort_by_key(|&term| self.relevance(term) != TermId::TRUE);
        loop {
            let (mut first, mut distinct, mut has_joined) = (Map::default(), Vec::new(), false);
            for &term in &terms {
                budget.poll()?;
                let args: Vec<TermId> = t.args(term).iter().map(|&arg| self.root(arg)).collect();
                let earlier = *first.entry((t.op(term), t.sort(term), args)).or_insert(term);
                has_joined |= earlier != term && self.join(earlier, term);
                if earlier == term || self.relevance(earlier) != TermId::TRUE {
                    distinct.push(term);
                }
            }
            if has_joined {
                continue;
            }
            (self.by_operator, self.by_class) = Default::default();
            for term in distinct {
                self.by_operator.entry((t.op(term), t.sort(term))).or_default().push(term);
                self.by_class.entry((t.op(term), self.root(term))).or_default().push(term);
            }
            return Ok(());
        }
    }

    /// The ways to match all of `patterns` at once, but no more than `most`.
    pub fn matches(
        &self,
        t: &Terms,
        patterns: &[TermId],
        most: usize,
        budget: &Budget,
    ) -> Result<Vec<Match>, Reason> {
        let mut search = Search { t, classes: self, most, budget, found: Vec::new() };
        let goals = patterns.iter().rev().map(|&pattern| (pattern, None));
        search.solve(&mut goals.collect(), &mut Match::default())?;
        Ok(search.found)
    }
}

/// A pattern, and the term whose class it must match in, or `None` for any.
type Goal = (TermId, Option<TermId>);

struct Search<'a> {
    t: &'a Terms,
    classes: &'a Classes,
    most: usize,
    budget: &'a Budget,
    found: Vec<Match>,
}

impl Search<'_> {
    /// Leaves `goals` and `bound` as it found them.
    fn solve(&mut self, goals: &mut Vec<Goal>, bound: &mut Match) -> Result<(), Reason> {
        if self.found.len() >= self.most {
            return Ok(());
        }
        let Some((pattern, target)) = goals.pop() else {
            self.found.push(bound.clone());
            return Ok(());
        };
        let (t, classes) = (self.t, self.classes);
        let earlier = bound.values.iter().find(|&&(variable, _)| variable == pattern);
        let fixed = earlier.map(|&(_, term)| term).or(t.is_closed(pattern).then_some(pattern));
        match (fixed, t.op(pattern), target) {
            (Some(fixed), ..) => {
                let target = target.unwrap_or(fixed);
                if classes.root(target) == classes.root(fixed) {
                    bound.equations.push([fixed, target]);
                    deep(|| self.solve(goals, bound))?;
                    bound.equations.pop();
                }
            }
            (None, Op::Var(_), Some(target)) => {
                bound.values.push((pattern, target));
                deep(|| self.solve(goals, bound))?;
                bound.values.pop();
            }
            (None, op, _) => {
                let candidates = match target {
                    Some(target) => classes.by_class.get(&(op, classes.root(target))),
                    None => classes.by_operator.get(&(op, t.sort(pattern))),
                };
                let sorts = |term: TermId| t.args(term).iter().map(|&arg| t.sort(arg));
                for &term in candidates.into_iter().flatten() {
                    self.budget.poll()?;
                    if sorts(term).eq(sorts(pattern)) {
                        let (before, pairs) =
                            (goals.len(), t.args(pattern).iter().zip(t.args(term)));
                        goals.extend(pairs.rev().map(|(&part, &arg)| (part, Some(arg))));
                        bound.terms.push(term);
                        bound.equations.push([term, target.unwrap_or(term)]);
                        deep(|| self.solve(goals, bound))?;
                        bound.terms.pop();
                        bound.equations.pop();
                        goals.truncate(before);
                    }
                }
            }
        }
        goals.push((pattern, target));
        Ok(())
    }
}
