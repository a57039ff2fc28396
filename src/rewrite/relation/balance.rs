//! Hints for an engine that sees a total, or a count in an image, as an unknown number. The main one:
//! two sums over the rows of the same tables are equal if their summands are, row by row.

use super::rows::Row;
use super::tidy::open_value;
use super::{Rewrite, Rewriter, element_of};
use crate::term::Linear;
use crate::term::{Map, Op, OrderedMap, OrderedSet, SortId, TermId, deep};
use crate::tuning::{MOST_ALIGNMENTS, MOST_COMPARED};

/// What the formulas ask about, among the terms without free variables.
#[derive(Default)]
pub struct Balances {
    /// The two sides of an equation, and the formula for it.
    equations: Vec<[TermId; 3]>,
    /// Bags whose counts are left as they are written.
    images: OrderedSet<TermId>,
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    let few = &items[..items.len().min(MOST_COMPARED)];
    few.iter().enumerate().flat_map(|(at, &a)| few[..at].iter().map(move |&b| (a, b)))
}

impl Rewriter<'_> {
    pub(super) fn note_equation(&mut self, a: TermId, b: TermId, formula: TermId) {
        if self.t.is_closed(a) && self.t.is_closed(b) {
            self.balances.equations.push([a, b, formula]);
        }
    }

    pub(super) fn note_image(&mut self, bag: TermId) {
        if self.t.is_closed(bag) {
            self.balances.images.insert(bag);
        }
    }

    pub(super) fn note_total(&mut self, total: TermId, function: Option<TermId>, of: TermId) {
        if self.t.is_closed(of) && function.is_none_or(|function| self.t.is_closed(function)) {
            self.findings.totals.insert(total, (function, of));
        }
    }

    /// Premises, each with its conclusion. What is asserted needs no hint.
    pub(super) fn hints(&mut self) -> Rewrite<Vec<(TermId, TermId)>> {
        let mut rules = Vec::new();
        for [a, b, formula] in std::mem::take(&mut self.balances.equations) {
            if !self.asserted.contains(&formula) {
                rules.extend(
                    self.reasons_for_equation(a, b)?.into_iter().map(|reason| (reason, formula)),
                );
            }
        }
        self.hints_on_totals(&mut rules)?;
        self.hints_on_images(&mut rules)?;
        Ok(rules)
    }

    /// Formulas that each imply an equation.
    fn reasons_for_equation(&mut self, a: TermId, b: TermId) -> Rewrite<Vec<TermId>> {
        let mut reasons = Vec::new();
        if self.t.sort(a) == SortId::INT {
            let (difference, mut rows) = (Linear::difference(self.t, a, b), Vec::new());
            let mut rest = Linear { monomials: Vec::new(), constant: difference.constant };
            for (term, factor) in difference.monomials {
                let Some(&(function, of)) = self.findings.totals.get(&term) else {
                    rest.monomials.push((term, factor));
                    continue;
                };
                let factor = self.t.int(factor);
                rows.extend(self.summands(function, of)?.into_iter().map(|row| (row, factor)));
            }
            if !rows.is_empty() {
                let rest = rest.into_term(self.t);
                let both = [self.cancel_out(rows)?, self.t.eq(rest, TermId::ZERO)];
                reasons.push(self.t.and(&both));
            }
        } else if self.has_fold(a) && self.has_fold(b) {
            let mut inputs = Vec::new();
            if self.differ_only_in(a, b, &mut inputs, &mut Map::default()) {
                let mut parts = Vec::new();
                for (a, b) in inputs {
                    let is_balanced =
                        if self.is_bag(a) { self.balanced(a, b)? } else { TermId::FALSE };
                    let ways = [self.equal(a, b)?, is_balanced];
                    parts.push(self.t.or(&ways));
                }
                reasons.push(self.t.and(&parts));
            }
        } else if self.is_bag(a) && !self.balances.images.is_empty() {
            reasons.push(self.balanced(a, b)?);
        }
        Ok(reasons)
    }

    fn hints_on_totals(&mut self, rules: &mut Vec<(TermId, TermId)>) -> Rewrite<()> {
        let (totals, minus_one) = (Vec::from_iter(self.findings.totals.clone()), self.t.int(-1));
        for ((a, left), (b, right)) in pairs(&totals) {
            let (left, right) = (self.summands(left.0, left.1)?, self.summands(right.0, right.1)?);
            let rows = left
                .into_iter()
                .map(|row| (row, TermId::ONE))
                .chain(right.into_iter().map(|row| (row, minus_one)));
            rules.push((self.cancel_out(rows.collect())?, self.t.eq(a, b)));
        }
        Ok(())
    }

    fn hints_on_images(&mut self, rules: &mut Vec<(TermId, TermId)>) -> Rewrite<()> {
        let mut images = Vec::new();
        for bag in self.balances.images.clone() {
            let plain = self.plain(bag)?;
            let (x, variables) =
                open_value(self.t, element_of(self.t, bag).unwrap_or(SortId::BOOL));
            let (listed, reached) =
                (self.t.make(Op::Member, &[x, plain], SortId::BOOL), self.member(x, bag)?);
            let has_source = self.t.implies(listed, reached);
            rules.push((TermId::TRUE, self.forall(variables, has_source)?));
            for row in self.rows(bag)? {
                let (element, weight) = (
                    self.plain(row.element)?,
                    self.weight(&Row { guard: TermId::TRUE, ..row.clone() }),
                );
                let count = self.t.make(Op::Count, &[element, plain], SortId::INT);
                let counted = [
                    self.t.make(Op::Member, &[element, plain], SortId::BOOL),
                    self.t.le(weight, count),
                ];
                let counted = self.t.and(&counted);
                let body = self.t.implies(row.guard, counted);
                rules.push((TermId::TRUE, self.forall(row.variables(), body)?));
            }
            images.push((bag, plain));
        }
        for ((a, plain_a), (b, plain_b)) in pairs(&images) {
            if self.t.sort(a) == self.t.sort(b) {
                let (x, variables) =
                    open_value(self.t, element_of(self.t, a).unwrap_or(SortId::BOOL));
                let [in_a, in_b] =
                    [plain_a, plain_b].map(|bag| self.t.make(Op::Count, &[x, bag], SortId::INT));
                let same = self.t.eq(in_a, in_b);
                rules.push((self.balanced(a, b)?, self.forall(variables, same)?));
            }
        }
        Ok(())
    }

    /// A formula that implies that two bags are equal.
    fn balanced(&mut self, a: TermId, b: TermId) -> Rewrite {
        let (x, variables) = open_value(self.t, element_of(self.t, a).unwrap_or(SortId::BOOL));
        let mut rows = Vec::new();
        for (bag, sign) in [(a, TermId::ONE), (b, self.t.int(-1))] {
            rows.extend(self.rows_at(x, bag)?.into_iter().map(|row| (row, sign)));
        }
        let cancels = self.cancel_out(rows)?;
        self.forall(variables, cancels)
    }

    /// A formula that implies that the weights of the rows, times their factors, add up to zero.
    fn cancel_out(&mut self, rows: Vec<(Row, TermId)>) -> Rewrite {
        let mut groups = OrderedMap::<Vec<TermId>, Vec<(Row, TermId)>>::default();
        for (mut row, factor) in rows {
            row.blocks.sort_by_key(|block| block.source);
            groups
                .entry(row.blocks.iter().map(|block| block.source).collect())
                .or_default()
                .push((row, factor));
        }
        let mut parts = Vec::new();
        for (sources, mut group) in groups {
            let (variables, mut ways) = (group[0].0.variables(), Vec::new());
            let last = group.len() - 1;
            let blocks = group[last].0.blocks.clone();
            for order in
                alignments(&sources).into_iter().take(if last > 0 { MOST_ALIGNMENTS } else { 1 })
            {
                group[last].0.blocks = order.into_iter().map(|at| blocks[at].clone()).collect();
                let mut weights = Vec::new();
                for (row, factor) in &group {
                    let renaming: Vec<_> =
                        row.variables().into_iter().zip(variables.iter().copied()).collect();
                    let row = self.substituted(row.clone(), &renaming);
                    let weight = self.weight(&row);
                    weights.push(self.t.product(*factor, weight));
                }
                let sum = self.t.sum(&weights);
                let cancels = self.t.eq(sum, TermId::ZERO);
                ways.push(self.forall(variables.clone(), cancels)?);
            }
            parts.push(self.t.or(&ways));
        }
        Ok(self.t.and(&parts))
    }

    fn resolved(&self, mut term: TermId) -> TermId {
        while let Some(&meaning) = self.replaced.get(&term) {
            term = meaning;
        }
        term
    }

    /// Whether a term folds a collection, or makes a collection of collections.
    fn has_fold(&self, term: TermId) -> bool {
        let is_nested =
            |part| element_of(self.t, part).is_some_and(|x| self.t.index_and_cell(x).is_some());
        let parts = self.t.post_order(&[term], |_| true);
        parts.into_iter().any(|part| self.t.op(part) == Op::Fold || is_nested(part))
    }

    /// Whether two terms are alike but for closed collections without a fold, which go into `inputs`.
    fn differ_only_in(
        &self,
        a: TermId,
        b: TermId,
        inputs: &mut Vec<(TermId, TermId)>,
        known: &mut Map<(TermId, TermId), bool>,
    ) -> bool {
        let (a, b, t) = (self.resolved(a), self.resolved(b), &*self.t);
        if a == b || t.sort(a) != t.sort(b) {
            return a == b;
        }
        if let Some(&answer) = known.get(&(a, b)) {
            return answer;
        }
        let is_input =
            |side| element_of(t, side).is_some() && t.is_closed(side) && !self.has_fold(side);
        let answer = if is_input(a) && is_input(b) {
            inputs.push((a, b));
            true
        } else {
            let mut args = t.args(a).iter().zip(t.args(b));
            (t.op(a), t.args(a).len()) == (t.op(b), t.args(b).len())
                && args.all(|(&a, &b)| deep(|| self.differ_only_in(a, b, inputs, known)))
        };
        known.insert((a, b), answer);
        answer
    }
}

/// Some orders of the blocks that keep each source in its place, beginning with the given one.
fn alignments(sources: &[TermId]) -> Vec<Vec<usize>> {
    let mut orders = vec![Vec::new()];
    for source in sources {
        let longer = |order: &Vec<usize>| {
            let free =
                (0..sources.len()).filter(|at| sources[*at] == *source && !order.contains(at));
            free.map(|at| [&order[..], &[at]].concat()).collect::<Vec<_>>()
        };
        orders = orders.iter().flat_map(longer).take(MOST_ALIGNMENTS).collect();
    }
    orders
}
