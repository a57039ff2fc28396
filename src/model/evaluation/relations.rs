//! Products and transitive closures; the reader spells out the other operators on relations. A product
//! that is too large to list is still known by its rows and its size, and so is a relation with its
//! columns rearranged.

use super::datum::{Datum, ILL_SORTED, Tag};
use super::evaluator::{Args, Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::sweep::THOROUGH;
use super::table::{Runs, Table};
use crate::term::{Int, Map, Op, OrderedSet, SortId, TermId, Terms};

const ROW: Tag = Tag::Constructor(0);
/// A product with more rows stays a closure.
const MAX_ROWS: usize = 1 << 15;

/// For a function that builds a tuple from every field of its argument and nothing else: the field
/// that each place of the result holds.
fn rearrangement(terms: &Terms, function: TermId) -> Option<Vec<usize>> {
    let (Op::Lambda, &[row, body]) = (terms.op(function), terms.args(function)) else {
        return None;
    };
    let (width, _) = (terms.columns(terms.sort(row))?.len(), terms.columns(terms.sort(body))?);
    let source = |&arg: &TermId| match terms.op(arg) {
        Op::Field(_, field) if terms.args(arg) == [row] => Some(field as usize),
        _ => None,
    };
    let sources: Vec<usize> = terms.args(body).iter().map(source).collect::<Option<_>>()?;
    let keeps_all = (0..width).all(|field| sources.contains(&field));
    (terms.op(body) == Op::Construct(0) && keeps_all).then_some(sources)
}

impl Evaluator<'_> {
    fn row_sort(&self, relation: TermId) -> Outcome<SortId> {
        Ok(self.terms.index_and_cell(self.terms.sort(relation)).ok_or(ILL_SORTED)?.0)
    }

    fn rows(&mut self, relation: TermId) -> Outcome<Vec<(Datum, Int)>> {
        let relation = self.eval(relation).and_then(|relation| self.settle(&relation))?;
        self.apart(|this| this.members(&relation))
    }

    /// A set or bag of the sort of `like`. No two rows are equal.
    fn relation(&mut self, rows: Vec<(Datum, Int)>, like: TermId) -> Outcome<Table> {
        let (sort, index, mut points) = (self.terms.sort(like), self.row_sort(like)?, Vec::new());
        for (row, count) in rows {
            points.push((
                self.position(&row, index)?.constant,
                self.cell_for(Linear::of(count), sort)?,
            ));
        }
        points.sort_by(|a, b| a.0.cmp(&b.0));
        let empty = Runs::constant(self.cell_for(Linear::default(), sort)?);
        Ok(Table::new(index, empty.overwritten(points.iter().map(|(at, cell)| (at, cell)))))
    }

    pub(super) fn product_table(&mut self, term: TermId) -> Outcome<Option<Table>> {
        let args = self.args(term);
        let (left, right) = (self.eval(args[0])?, self.eval(args[1])?);
        if self.is_empty(&left)? || self.is_empty(&right)? {
            return self.relation(Vec::new(), term).map(Some);
        }
        let (left, right, mut rows) = (self.rows(args[0])?, self.rows(args[1])?, Vec::new());
        if left.len() * right.len() > MAX_ROWS {
            return Ok(None);
        }
        for ((a, a_count), (b, b_count)) in
            left.iter().flat_map(|a| right.iter().map(move |b| (a, b)))
        {
            let fields = [self.open(a)?.fields, self.open(b)?.fields].concat();
            rows.push((self.compound(ROW, &fields), a_count * b_count));
        }
        self.relation(rows, term).map(Some)
    }

    pub(super) fn count_in_product(&mut self, args: &[TermId], row: &Datum) -> Outcome<Linear> {
        let width = self.terms.columns(self.row_sort(args[0])?).ok_or(ILL_SORTED)?.len();
        let fields = self.open(row)?.fields;
        let (left, right) =
            (self.compound(ROW, &fields[..width]), self.compound(ROW, &fields[width..]));
        let (left, right) = (self.count_in(args[0], &left)?, self.count_in(args[1], &right)?);
        self.product(&left, &right)
    }

    /// The count of a given row in an image, if the function only rearranges columns.
    pub(super) fn count_in_rearranged(
        &mut self,
        args: &[TermId],
        row: &Datum,
    ) -> Outcome<Option<Linear>> {
        let (Some(sources), Datum::Record(id)) = (rearrangement(&self.terms, args[0]), row) else {
            return Ok(None);
        };
        let (fields, mut original) = (self.record(*id).fields, Map::default());
        for (source, field) in sources.into_iter().zip(fields.iter()) {
            if !self.equal(original.entry(source).or_insert(field), field)? {
                return Ok(Some(Linear::default()));
            }
        }
        let original: Vec<Datum> = (0..original.len()).map(|at| original[&at].clone()).collect();
        let original = self.compound(ROW, &original);
        self.count_in(args[1], &original).map(Some)
    }

    /// Whether a relation has too many rows to list, and no table that holds them in runs.
    pub(super) fn is_unlistable(&mut self, collection: &Datum) -> Outcome<bool> {
        let Some(size) = self.size_of_relation(collection)? else { return Ok(false) };
        Ok(size.constant > MAX_ROWS.into() && matches!(self.table(collection), Err(Halt::Stuck(_))))
    }

    /// The size of a closure, where it follows from the sizes of its operands.
    pub(super) fn size_of_relation(&mut self, collection: &Datum) -> Outcome<Option<Linear>> {
        let &Datum::Closure(term, environment) = collection else { return Ok(None) };
        let args = self.args(term);
        let is_bag =
            self.terms.index_and_cell(self.terms.sort(term)).is_some_and(|s| s.1 == SortId::INT);
        let factors = match self.terms.op(term) {
            Op::Product => &args[..],
            Op::Image if is_bag || rearrangement(&self.terms, args[0]).is_some() => &args[1..],
            _ => return Ok(None),
        };
        let variables = Args::from_slice(self.terms.free(term));
        self.bind(&variables, &self.record(environment).fields, |this| {
            factors.iter().try_fold(Linear::of(1), |size, &factor| {
                let factor = this.eval(factor).and_then(|factor| this.finite_sum(&factor, None))?;
                this.product(&size, &factor)
            })
        })
        .map(Some)
    }

    pub(super) fn transitive_closure(&mut self, relation: TermId) -> Outcome<Datum> {
        let sort = self.terms.columns(self.row_sort(relation)?).ok_or(ILL_SORTED)?[0];
        let mut successors: std::collections::BTreeMap<Int, Vec<Int>> = Default::default();
        for (row, _) in self.rows(relation)? {
            let ends = self.open(&row)?.fields;
            let (from, to) = (self.position(&ends[0], sort)?, self.position(&ends[1], sort)?);
            successors.entry(from.constant).or_default().push(to.constant);
        }
        let mut rows = Vec::new();
        for (from, direct) in &successors {
            let (mut reached, mut next) = (OrderedSet::from_iter(direct), 0);
            while let Some(&to) = reached.get_index(next) {
                self.tick();
                let ends = [self.nth(sort, from)?, self.nth(sort, to)?];
                rows.push((self.compound(ROW, &ends), Int::ONE));
                reached.extend(successors.get(to).into_iter().flatten());
                next += 1;
            }
            if rows.len() > THOROUGH {
                return Err(Halt::Stuck("a transitive closure has too many rows"));
            }
        }
        self.relation(rows, relation).map(Datum::Table)
    }
}
