//! Collections as unions of rows.

use super::tidy::{columns, open_value, substitute, tuple};
use super::{Rewrite, Rewriter, element_of};
use crate::budget::Reason;
use crate::term::{Op, SortId, SortKind, TermId, deep};
use crate::tuning::MOST_ROWS;

/// For all values of its variables, a row adds the product of `factors` copies of `element` if `guard`
/// holds. Then each factor is positive. In a set there are no factors, and repeats do not count.
#[derive(Clone)]
pub struct Row {
    pub blocks: Vec<Block>,
    pub guard: TermId,
    pub factors: Vec<TermId>,
    pub element: TermId,
}

/// The variables for one element of a collection.
#[derive(Clone)]
pub struct Block {
    /// A collection of that sort. Blocks with one source are likely to play the same part.
    pub source: TermId,
    pub variables: Vec<TermId>,
}

impl Row {
    pub fn single(guard: TermId, element: TermId) -> Row {
        Row { blocks: Vec::new(), guard, factors: Vec::new(), element }
    }

    pub fn variables(&self) -> Vec<TermId> {
        self.blocks.iter().flat_map(|block| &block.variables).copied().collect()
    }
}

impl Rewriter<'_> {
    pub(super) fn is_bag(&self, collection: TermId) -> bool {
        matches!(self.t.kind(self.t.sort(collection)), SortKind::Bag(_))
    }

    /// The rows of a collection, over new variables.
    pub(super) fn rows(&mut self, collection: TermId) -> Rewrite<Vec<Row>> {
        let collection = self.value(collection)?;
        if !self.rows.contains_key(&collection) {
            let mut rows = deep(|| self.find_rows(collection))?;
            rows.retain(|row| row.guard != TermId::FALSE);
            if rows.len() > MOST_ROWS {
                return Err(too_many_rows());
            }
            self.rows.insert(collection, rows);
        }
        self.rows[&collection].clone().into_iter().map(|row| self.renamed(row)).collect()
    }

    /// The rows of a collection, if none has a variable.
    pub(super) fn listed(&mut self, collection: TermId) -> Rewrite<Option<Vec<Row>>> {
        Ok(Some(self.rows(collection)?).filter(|rows| rows.iter().all(|row| row.blocks.is_empty())))
    }

    fn renamed(&mut self, mut row: Row) -> Rewrite<Row> {
        self.budget.poll()?;
        let mut pairs = Vec::new();
        for variable in row.blocks.iter_mut().flat_map(|block| &mut block.variables) {
            let new = self.t.fresh_variable(self.t.sort(*variable));
            pairs.push((std::mem::replace(variable, new), new));
        }
        Ok(self.substituted(row, &pairs))
    }

    pub(super) fn substituted(&mut self, mut row: Row, pairs: &[(TermId, TermId)]) -> Row {
        for term in row.factors.iter_mut().chain([&mut row.guard, &mut row.element]) {
            *term = substitute(self.t, *term, pairs);
        }
        row
    }

    pub(super) fn filtered(
        &mut self,
        source: TermId,
        mut test: impl FnMut(&mut Self, TermId) -> Rewrite,
    ) -> Rewrite<Vec<Row>> {
        let mut rows = self.rows(source)?;
        for row in &mut rows {
            let kept = test(self, row.element)?;
            row.guard = self.t.and(&[row.guard, kept]);
        }
        Ok(rows)
    }

    fn find_rows(&mut self, term: TermId) -> Rewrite<Vec<Row>> {
        let (op, args, is_bag) = (self.t.op(term), self.t.args(term).to_vec(), self.is_bag(term));
        let is_element = args.first().map(|&x| self.t.sort(x)) == element_of(self.t, term);
        let all_rows = |this: &mut Self, parts: &[TermId]| {
            parts
                .iter()
                .map(|&part| this.rows(part))
                .collect::<Rewrite<Vec<_>>>()
                .map(|all| all.concat())
        };
        Ok(match (op, &args[..]) {
            (Op::Empty, _) => Vec::new(),
            (Op::Singleton, &[x]) if is_element => vec![Row::single(TermId::TRUE, self.value(x)?)],
            (Op::Copies, &[x, copies]) if is_element => {
                let (x, copies) = (self.value(x)?, self.value(copies)?);
                vec![Row {
                    factors: vec![copies],
                    ..Row::single(self.t.le(TermId::ONE, copies), x)
                }]
            }
            (Op::Singleton | Op::Copies, _) => {
                return Err(Reason::Incomplete("an ExtInt in a table".to_owned()));
            }
            (Op::Ite, &[test, yes, no]) => {
                let test = self.value(test)?;
                let unless = self.t.not(test);
                [self.filtered(yes, |_, _| Ok(test))?, self.filtered(no, |_, _| Ok(unless))?]
                    .concat()
            }
            (Op::Filter, &[test, source]) => {
                self.filtered(source, |this, x| this.apply(test, x))?
            }
            (Op::Image, &[function, source]) => {
                let mut rows = self.rows(source)?;
                for row in &mut rows {
                    row.element = self.apply(function, row.element)?;
                }
                rows
            }
            (Op::Product, &[left, right]) => self.product(left, right)?,
            (Op::TransitiveClosure, _) => self.closure_rows(term)?,
            (Op::UnionDisjoint, _) => all_rows(self, &args)?,
            (Op::Union, _) if !is_bag => all_rows(self, &args)?,
            (Op::Support, &[source]) if !is_bag => self
                .rows(source)?
                .into_iter()
                .map(|row| Row { factors: Vec::new(), ..row })
                .collect(),
            (Op::Inter | Op::Minus | Op::Remove, &[first, ref others @ ..])
                if !is_bag || op == Op::Remove =>
            {
                self.filtered(first, |this, x| {
                    let found = others.iter().map(|&other| this.member(x, other));
                    let found = found.collect::<Rewrite<Vec<_>>>()?;
                    let any = this.t.or(&found);
                    Ok(if op == Op::Inter { this.t.and(&found) } else { this.t.not(any) })
                })?
            }
            (Op::Union, _) => all_rows(self, &args).and_then(|rows| self.once_each(term, rows))?,
            (Op::Inter | Op::Minus | Op::Support, _) => {
                self.rows(args[0]).and_then(|rows| self.once_each(term, rows))?
            }
            _ => vec![self.any_member(term, term)?],
        })
    }

    fn product(&mut self, left: TermId, right: TermId) -> Rewrite<Vec<Row>> {
        let (left, right, mut rows) = (self.rows(left)?, self.rows(right)?, Vec::new());
        if left.len() * right.len() > MOST_ROWS {
            return Err(too_many_rows());
        }
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            self.budget.poll()?;
            let fields = [columns(self.t, a.element), columns(self.t, b.element)].concat();
            rows.push(Row {
                blocks: [&a.blocks[..], &b.blocks].concat(),
                guard: self.t.and(&[a.guard, b.guard]),
                factors: [&a.factors[..], &b.factors].concat(),
                element: tuple(self.t, &fields),
            });
        }
        Ok(rows)
    }

    /// The row for one element, with all its copies.
    fn row_at(&mut self, element: TermId, collection: TermId) -> Rewrite<Row> {
        let factors =
            self.is_bag(collection).then(|| self.count(element, collection)).transpose()?;
        Ok(Row {
            factors: Vec::from_iter(factors),
            ..Row::single(self.member(element, collection)?, element)
        })
    }

    /// One row that runs through the members.
    fn any_member(&mut self, collection: TermId, source: TermId) -> Rewrite<Row> {
        let (element, variables) =
            open_value(self.t, element_of(self.t, collection).unwrap_or(SortId::BOOL));
        Ok(Row { blocks: vec![Block { source, variables }], ..self.row_at(element, collection)? })
    }

    /// Rows of a collection in which no element comes twice. Every member is among `candidates`.
    pub(super) fn once_each(
        &mut self,
        collection: TermId,
        candidates: Vec<Row>,
    ) -> Rewrite<Vec<Row>> {
        if candidates.iter().any(|row| !row.blocks.is_empty()) {
            let source = self.t.make(Op::Empty, &[], self.t.sort(collection));
            return Ok(vec![self.any_member(collection, source)?]);
        }
        let mut rows = Vec::new();
        for (at, candidate) in candidates.iter().enumerate() {
            let mut row = self.row_at(candidate.element, collection)?;
            let mut conditions = vec![candidate.guard, row.guard];
            for earlier in &candidates[..at] {
                let same = self.equal(earlier.element, candidate.element)?;
                let repeats = self.t.and(&[earlier.guard, same]);
                conditions.push(self.t.not(repeats));
            }
            row.guard = self.t.and(&conditions);
            rows.extend((row.guard != TermId::FALSE).then_some(row));
        }
        Ok(rows)
    }

    /// The product of a row's factors where its guard holds, and zero elsewhere.
    pub(super) fn weight(&mut self, row: &Row) -> TermId {
        let mut factors = row.factors.clone();
        factors.sort_unstable();
        let product =
            factors.into_iter().fold(TermId::ONE, |all, factor| self.t.product(all, factor));
        self.t.when(row.guard, product)
    }

    /// Rows without variables as a term.
    pub(super) fn written_out(&mut self, rows: &[Row], sort: SortId) -> Rewrite {
        let (empty, mut parts) = (self.t.make(Op::Empty, &[], sort), Vec::new());
        let is_bag = self.is_bag(empty);
        for row in rows {
            let (element, copies) = (self.plain(row.element)?, self.weight(row));
            parts.push(if is_bag {
                self.t.make(Op::Copies, &[element, copies], sort)
            } else {
                let single = self.t.make(Op::Singleton, &[element], sort);
                self.t.ite(row.guard, single, empty)
            });
        }
        Ok(match parts[..] {
            [] => empty,
            [only] => only,
            _ => self.t.make(if is_bag { Op::UnionDisjoint } else { Op::Union }, &parts, sort),
        })
    }
}

fn too_many_rows() -> Reason {
    Reason::Limit(format!("a relation is written out in more than {MOST_ROWS} rows"))
}
