//! Ground terms in classes of those that may be equal, and triggers matched against them. An equation
//! joins two classes if it can be true at all: that finds more matches than any one model would, and
//! an instance is valid whatever suggested it.

use crate::budget::{Budget, Reason};
use crate::term::{Map, Op, OrderedSet, SortId, TermId, Terms, deep};

/// Variables with the terms that they have matched.
pub type Match = Vec<(TermId, TermId)>;

#[derive(Default)]
pub struct Classes {
    terms: OrderedSet<TermId>,
    parents: Map<TermId, TermId>,
    /// One of each set of congruent applications: all of an operator, and those in a class.
    by_operator: Map<(Op, SortId), Vec<TermId>>,
    by_class: Map<(Op, TermId), Vec<TermId>>,
}

impl Classes {
    pub fn add(&mut self, term: TermId) {
        self.terms.insert(term);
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
        loop {
            let (mut first, mut distinct, mut has_joined) = (Map::default(), Vec::new(), false);
            for at in 0..self.terms.len() {
                budget.poll()?;
                let term = self.terms[at];
                let args: Vec<TermId> = t.args(term).iter().map(|&arg| self.root(arg)).collect();
                match *first.entry((t.op(term), t.sort(term), args)).or_insert(term) {
                    earlier if earlier == term => distinct.push(term),
                    earlier => has_joined |= self.join(earlier, term),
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
        search.solve(&mut goals.collect(), &mut Vec::new())?;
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
        let earlier = bound.iter().find(|&&(variable, _)| variable == pattern);
        let fixed = earlier.map(|&(_, term)| term).or(t.is_closed(pattern).then_some(pattern));
        match (fixed, t.op(pattern), target) {
            (Some(fixed), ..) => {
                if target.is_none_or(|target| classes.root(target) == classes.root(fixed)) {
                    deep(|| self.solve(goals, bound))?;
                }
            }
            (None, Op::Var(_), Some(target)) => {
                bound.push((pattern, target));
                deep(|| self.solve(goals, bound))?;
                bound.pop();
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
                        deep(|| self.solve(goals, bound))?;
                        goals.truncate(before);
                    }
                }
            }
        }
        goals.push((pattern, target));
        Ok(())
    }
}
