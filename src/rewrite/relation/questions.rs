//! What can be asked of a collection: members, counts, inclusion, totals and folds.

use super::rows::Row;
use super::tidy::{columns, open_value, tidy, tuple};
use super::{Rewrite, Rewriter, element_of};
use crate::term::{Op, SortId, TermId, deep};
use crate::tuning::{FEW_COPIES_FOLDED, MOST_COPIES_FOLDED};

pub type AtElement<'f, 'a> = &'f mut dyn FnMut(&mut Rewriter<'a>, TermId) -> Rewrite;

impl<'a> Rewriter<'a> {
    fn answer(
        &mut self,
        question: (Op, TermId, TermId),
        work: impl FnOnce(&mut Self) -> Rewrite,
    ) -> Rewrite {
        if let Some(&known) = self.answers.get(&question) {
            return Ok(known);
        }
        self.budget.poll()?;
        let answer = deep(|| work(self))?;
        self.answers.insert(question, answer);
        Ok(answer)
    }

    /// The two halves of a row of a product.
    fn halves(&mut self, row: TermId, left: TermId) -> [TermId; 2] {
        let fields = columns(self.t, row);
        let width =
            element_of(self.t, left).and_then(|row| self.t.columns(row)).map_or(0, <[_]>::len);
        [tuple(self.t, &fields[..width]), tuple(self.t, &fields[width..])]
    }

    fn as_written(&mut self, op: Op, x: TermId, collection: TermId, sort: SortId) -> Rewrite {
        let args = [self.plain(x)?, self.plain(collection)?];
        Ok(self.t.make(op, &args, sort))
    }

    /// `x` is a value.
    pub(super) fn member(&mut self, x: TermId, collection: TermId) -> Rewrite {
        let collection = self.value(collection)?;
        self.answer((Op::Member, x, collection), |this| this.find_member(x, collection))
    }

    fn find_member(&mut self, x: TermId, collection: TermId) -> Rewrite {
        let (op, args) = (self.t.op(collection), self.t.args(collection).to_vec());
        let parts = match (op, &args[..]) {
            (Op::Support, &[source]) => return self.member(x, source),
            (Op::Minus, _) if self.is_bag(collection) => {
                let count = self.count(x, collection)?;
                return Ok(self.t.le(TermId::ONE, count));
            }
            (Op::Union | Op::UnionDisjoint | Op::Inter | Op::Minus | Op::Remove, _) => {
                let mut found =
                    args.iter().map(|&part| self.member(x, part)).collect::<Rewrite<Vec<_>>>()?;
                if matches!(op, Op::Union | Op::UnionDisjoint) {
                    return Ok(self.t.or(&found));
                }
                found
                    .iter_mut()
                    .skip(1)
                    .filter(|_| op != Op::Inter)
                    .for_each(|part| *part = self.t.not(*part));
                found
            }
            (Op::Ite, &[test, yes, no]) => {
                let (test, yes, no) =
                    (self.value(test)?, self.member(x, yes)?, self.member(x, no)?);
                return Ok(self.t.ite(test, yes, no));
            }
            (Op::Filter, &[test, source]) => vec![self.member(x, source)?, self.apply(test, x)?],
            (Op::Product, &[left, right]) => {
                let [a, b] = self.halves(x, left);
                vec![self.member(a, left)?, self.member(b, right)?]
            }
            (Op::Range, &[low, high]) => vec![self.t.le(low, x), self.t.le(x, high)],
            (Op::Empty | Op::Singleton | Op::Copies | Op::Image | Op::TransitiveClosure, _) => {
                let absent = self.every_row(collection, &mut |this, y| {
                    this.equal(x, y).map(|same| this.t.not(same))
                })?;
                return Ok(self.t.not(absent));
            }
            _ => return self.as_written(Op::Member, x, collection, SortId::BOOL),
        };
        Ok(self.t.and(&parts))
    }

    /// `x` is a value.
    pub(super) fn count(&mut self, x: TermId, collection: TermId) -> Rewrite {
        let collection = self.value(collection)?;
        if !self.is_bag(collection) || self.t.op(collection) == Op::Support {
            return self.member(x, collection).map(|member| self.t.indicator(member));
        }
        self.answer((Op::Count, x, collection), |this| this.find_count(x, collection))
    }

    fn find_count(&mut self, x: TermId, bag: TermId) -> Rewrite {
        let (op, args) = (self.t.op(bag), self.t.args(bag).to_vec());
        Ok(match (op, &args[..]) {
            (
                Op::Union | Op::UnionDisjoint | Op::Inter | Op::Minus | Op::Remove,
                &[first, ref others @ ..],
            ) => {
                let mut count = self.count(x, first)?;
                for &other in others {
                    let next = if op == Op::Remove {
                        self.member(x, other)?
                    } else {
                        self.count(x, other)?
                    };
                    count = match op {
                        Op::Union => self.t.greater_of(count, next),
                        Op::Inter => self.t.lesser_of(count, next),
                        Op::Minus => self.t.length(next, count),
                        Op::Remove => self.t.ite(next, TermId::ZERO, count),
                        _ => self.t.sum(&[count, next]),
                    };
                }
                count
            }
            (Op::Ite, &[test, yes, no]) => {
                let (test, yes, no) = (self.value(test)?, self.count(x, yes)?, self.count(x, no)?);
                self.t.ite(test, yes, no)
            }
            (Op::Filter, &[test, source]) => {
                let (kept, count) = (self.apply(test, x)?, self.count(x, source)?);
                self.t.when(kept, count)
            }
            (Op::Product, &[left, right]) => {
                let [a, b] = self.halves(x, left);
                let (a, b) = (self.count(a, left)?, self.count(b, right)?);
                self.t.product(a, b)
            }
            (Op::Empty | Op::Singleton | Op::Copies | Op::Image, _) => {
                match self.count_by_rows(x, bag)? {
                    Some(count) => count,
                    None => {
                        self.note_image(bag);
                        self.as_written(Op::Count, x, bag, SortId::INT)?
                    }
                }
            }
            _ => self.as_written(Op::Count, x, bag, SortId::INT)?,
        })
    }

    /// `None` when an element does not fix the variables of each row.
    fn count_by_rows(&mut self, x: TermId, bag: TermId) -> Rewrite<Option<TermId>> {
        let mut counts = Vec::new();
        for row in self.rows_at(x, bag)? {
            let mut variables = row.variables();
            let mut terms = [&[row.guard], &row.factors[..]].concat();
            self.solve(&mut variables, &mut terms)?;
            if terms[0] != TermId::FALSE && !variables.is_empty() {
                return Ok(None);
            }
            counts.push(self.weight(&Row { guard: terms[0], factors: terms[1..].to_vec(), ..row }));
        }
        Ok(Some(self.t.sum(&counts)))
    }

    /// The rows of a bag, cut down to one element.
    pub(super) fn rows_at(&mut self, x: TermId, bag: TermId) -> Rewrite<Vec<Row>> {
        self.filtered(bag, |this, element| this.equal(x, element))
    }

    /// That `claim` holds of every member.
    pub(super) fn every_row(&mut self, collection: TermId, claim: AtElement<'_, 'a>) -> Rewrite {
        let mut parts = Vec::new();
        for row in self.rows(collection)? {
            let claim = claim(self, row.element)?;
            let body = self.t.implies(row.guard, claim);
            parts.push(self.forall(row.variables(), body)?);
        }
        Ok(self.t.and(&parts))
    }

    pub(super) fn includes(&mut self, whole: TermId, part: TermId) -> Rewrite {
        let (whole, part) = (self.value(whole)?, self.value(part)?);
        if whole == part {
            return Ok(TermId::TRUE);
        }
        self.answer((Op::Subset, part, whole), |this| {
            this.findings.inclusions.push((whole, part));
            match this.is_bag(part) && !this.rows(whole)?.is_empty() {
                true => this.every_row(part, &mut |this, x| {
                    let (needed, held) = (this.count(x, part)?, this.count(x, whole)?);
                    Ok(this.t.le(needed, held))
                }),
                false => this.every_row(part, &mut |this, x| this.member(x, whole)),
            }
        })
    }

    /// Of two values.
    pub(super) fn equal(&mut self, a: TermId, b: TermId) -> Rewrite {
        if element_of(self.t, a).is_some() {
            let both = [self.includes(a, b)?, self.includes(b, a)?];
            return Ok(self.t.and(&both));
        }
        self.budget.poll()?;
        let sides = [self.plain_value(a)?, self.plain_value(b)?];
        Ok(tidy(self.t, Op::Eq, &sides, SortId::BOOL))
    }

    fn plain_value(&mut self, value: TermId) -> Rewrite {
        if self.t.op(value) == Op::Lambda { self.plain(value) } else { Ok(value) }
    }

    /// That a set has at least so many members.
    pub(super) fn has_members(&mut self, set: TermId, count: usize) -> Rewrite {
        if self.listed(set)?.is_some() {
            let (least, size) = (self.t.int(count), self.total(None, set)?);
            return Ok(self.t.le(least, size));
        }
        let (mut variables, mut members, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..count {
            let (x, own) = open_value(self.t, element_of(self.t, set).unwrap_or(SortId::BOOL));
            for &earlier in &members {
                parts.push(self.equal(earlier, x).map(|same| self.t.not(same))?);
            }
            parts.push(self.member(x, set)?);
            members.push(x);
            variables.extend(own);
        }
        let body = self.t.and(&parts);
        self.exists(variables, body)
    }

    /// Rows whose weights add up to the total of a function, or without one to the size.
    pub(super) fn summands(
        &mut self,
        function: Option<TermId>,
        collection: TermId,
    ) -> Rewrite<Vec<Row>> {
        let mut rows = self.rows(collection)?;
        if !self.is_bag(collection) {
            rows = self.once_each(collection, rows)?;
        }
        for row in &mut rows {
            row.factors
                .extend(function.map(|function| self.apply(function, row.element)).transpose()?);
        }
        Ok(rows)
    }

    /// The total of a function over a collection, or without one its size.
    pub(super) fn total(&mut self, function: Option<TermId>, collection: TermId) -> Rewrite {
        let collection = self.value(collection)?;
        let question = (Op::Sum, function.unwrap_or(TermId::ONE), collection);
        self.answer(question, |this| this.find_total(function, collection))
    }

    fn find_total(&mut self, function: Option<TermId>, collection: TermId) -> Rewrite {
        let (op, args) = (self.t.op(collection), self.t.args(collection).to_vec());
        let is_listed = self.listed(collection)?.is_some();
        match (op, &args[..], function) {
            (Op::UnionDisjoint, ..) => {
                let totals = args.iter().map(|&part| self.total(function, part));
                return totals.collect::<Rewrite<Vec<_>>>().map(|totals| self.t.sum(&totals));
            }
            (Op::Image, &[map, source], None)
                if self.is_bag(source) || self.is_injective(map)? =>
            {
                return self.total(None, source);
            }
            _ if is_listed => {
                let weights: Vec<_> = self
                    .summands(function, collection)?
                    .iter()
                    .map(|row| self.weight(row))
                    .collect();
                return Ok(self.t.sum(&weights));
            }
            _ => {}
        }
        let total = match (op, &args[..], function) {
            (Op::Product, &[left, right], None) => {
                let (left, right) = (self.total(None, left)?, self.total(None, right)?);
                self.t.product(left, right)
            }
            (_, _, Some(function)) => {
                self.as_written(Op::Sum, function, collection, SortId::INT)?
            }
            (_, _, None) => {
                self.plain(collection).map(|plain| self.t.make(Op::Card, &[plain], SortId::INT))?
            }
        };
        if let (Op::Filter | Op::Image, &[_, source], None)
        | (Op::Inter | Op::Minus | Op::Remove, &[source, ..], None) = (op, &args[..], function)
        {
            let bounded = self.total(None, source).map(|most| self.t.le(total, most))?;
            self.add_fact(bounded)?;
        }
        self.note_total(total, function, collection);
        Ok(total)
    }

    /// Whether a function's result visibly fixes its argument.
    fn is_injective(&mut self, function: TermId) -> Rewrite<bool> {
        let Some((from, to)) = self.t.index_and_cell(self.t.sort(function)) else {
            return Ok(false);
        };
        let ((x, mut variables), (y, _)) = (open_value(self.t, from), open_value(self.t, to));
        let mut same = [self.apply(function, x).and_then(|image| self.equal(y, image))?];
        self.solve(&mut variables, &mut same).and(Ok(variables.is_empty()))
    }

    /// A fold, step by step. The order of the steps is the model's to choose, so without a bound this
    /// is done only for copies of one element.
    pub(super) fn fold(
        &mut self,
        function: TermId,
        start: TermId,
        collection: TermId,
    ) -> Rewrite<Option<TermId>> {
        let Some(rows) = self.listed(collection)? else { return Ok(None) };
        let rows = if self.is_bag(collection) { rows } else { self.once_each(collection, rows)? };
        if !self.is_bounded && rows.iter().any(|row| row.element != rows[0].element) {
            return Ok(None);
        }
        let mut result = self.value(start)?;
        for row in rows {
            let copies = self.weight(&Row { guard: TermId::TRUE, ..row.clone() });
            let steps = match self.t.as_int(copies).and_then(|copies| usize::try_from(copies).ok())
            {
                Some(steps @ ..=MOST_COPIES_FOLDED) => steps,
                None if self.is_bounded => FEW_COPIES_FOLDED,
                _ => return Ok(None),
            };
            let (weight, most) = (self.weight(&row), self.t.int(steps));
            if self.is_bounded && self.t.is_closed(weight) {
                self.facts.push(self.t.le(weight, most));
            }
            for step in 0..steps {
                let next = self
                    .apply(function, row.element)
                    .and_then(|partial| self.apply(partial, result))?;
                let done = self.t.int(step);
                let is_due = self.t.lt(done, weight);
                result = self.t.ite(is_due, next, result);
                result = self.value(result)?;
            }
        }
        Ok(Some(result))
    }
}
