//! The operators that build collections. Each is defined once, by the cell that it has at a key.
//! A closed term is tabulated from that definition; any other stays a closure and is read on demand.

use super::datum::{Datum, FINITE, ILL_SORTED, Tag};
use super::evaluator::{Args, Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::sweep::{BRIEF, Range};
use super::table::Table;
use crate::term::{Int, Op, SortId, SortKind, TermId, deep};

/// A collection that takes more single values than this to tabulate stays a closure.
const TABULATION_EFFORT: usize = 256;

pub struct Vector {
    pub fst: Linear,
    pub end: Linear,
    pub cells: Datum,
}

impl Vector {
    pub fn range(&self) -> Range {
        Range::new(self.fst.clone(), self.end.clone())
    }
}

impl Evaluator<'_> {
    pub(in crate::model) fn read(&mut self, collection: &Datum, key: &Datum) -> Outcome<Datum> {
        let (term, environment) = match collection {
            Datum::Table(table) => return self.look_up(table, key),
            Datum::Closure(term, environment) => (*term, self.record(*environment).fields),
            Datum::Ranked(..) => return self.settle(collection).and_then(|c| self.read(&c, key)),
            _ => return Err(ILL_SORTED),
        };
        let piece = self.levels.last().map_or(0, |level| level.stamp);
        let question = (collection.clone(), key.clone());
        if let Some((_, cell)) = self.reads.get(&question).filter(|(stamp, _)| *stamp == piece) {
            return Ok(cell.clone());
        }
        let variables = Args::from_slice(self.terms.free(term));
        let cell = self.bind(&variables, &environment, |this| deep(|| this.cell_of(term, key)))?;
        self.reads.insert(question, (piece, cell.clone()));
        Ok(cell)
    }

    pub(super) fn count(&mut self, collection: &Datum, key: &Datum) -> Outcome<Linear> {
        self.read(collection, key)?.number()
    }

    pub(super) fn contains(&mut self, collection: &Datum, key: &Datum) -> Outcome<bool> {
        let count = self.count(collection, key)?;
        self.less(&Linear::default(), &count)
    }

    pub(super) fn index_sort(&self, collection: &Datum) -> Outcome<SortId> {
        let sort = match collection {
            Datum::Table(table) => return Ok(table.index()),
            Datum::Closure(term, _) => self.terms.sort(*term),
            Datum::Ranked(_, sort) => *sort,
            _ => return Err(ILL_SORTED),
        };
        Ok(self.terms.index_and_cell(sort).ok_or(ILL_SORTED)?.0)
    }

    pub(super) fn closure(&mut self, term: TermId) -> Outcome<Datum> {
        let environment = self.environment(term)?;
        Ok(Datum::Closure(term, self.intern(Tag::List, &environment)))
    }

    /// An array that will be read at some keys only, so that a `lambda` is not worth tabulating.
    pub(super) fn function(&mut self, term: TermId) -> Outcome<Datum> {
        if self.terms.op(term) == Op::Lambda { self.closure(term) } else { self.eval(term) }
    }

    pub(in crate::model) fn vector(&mut self, datum: &Datum) -> Outcome<Vector> {
        match &*self.open(datum)?.fields {
            [fst, end, cells] => {
                Ok(Vector { fst: fst.number()?, end: end.number()?, cells: cells.clone() })
            }
            _ => Err(ILL_SORTED),
        }
    }

    pub(super) fn vector_of(&mut self, term: TermId) -> Outcome<Vector> {
        self.eval(term).and_then(|datum| self.vector(&datum))
    }

    pub(super) fn vector_datum(&mut self, Vector { fst, end, cells }: Vector) -> Datum {
        self.compound(Tag::Vector, &[Datum::integer(fst), Datum::integer(end), cells])
    }

    /// Its cells are never read, so they need not have the right sort.
    pub(super) fn empty_vector(&mut self, fst: Int, end: Int) -> Datum {
        let cells = Datum::Table(Table::constant(SortId::INT, Datum::bool(false)));
        self.vector_datum(Vector { fst: Linear::of(fst), end: Linear::of(end), cells })
    }

    /// An element of `collection`; `None` for an infinite `ExtInt` in place of an integer.
    pub(super) fn element(&mut self, term: TermId, collection: TermId) -> Outcome<Option<Datum>> {
        let datum = self.eval(term)?;
        let index = self.terms.index_and_cell(self.terms.sort(collection)).ok_or(ILL_SORTED)?.0;
        if self.terms.sort(term) == index {
            return Ok(Some(datum));
        }
        Ok(Some(self.open(&datum)?).filter(|r| r.tag == FINITE).map(|r| r.fields[0].clone()))
    }

    pub(super) fn build_vector(&mut self, term: TermId, args: &[TermId]) -> Outcome<Datum> {
        let op = self.terms.op(term);
        let mut vector = match op {
            Op::VecConst | Op::VecOfArray => {
                let cells =
                    if op == Op::VecConst { self.build(term)? } else { self.eval(args[0])? };
                Vector { fst: self.number(args[1])?, end: self.number(args[2])?, cells }
            }
            Op::VecMap => self.vector_of(args[1])?,
            _ => self.vector_of(args[0])?,
        };
        match op {
            Op::VecSlice => {
                let (low, high) = (self.number(args[1])?, self.number(args[2])?);
                vector.fst = self.larger(vector.fst, low)?;
                vector.end = self.smaller(vector.end, high)?;
            }
            Op::VecSet => {
                let index = self.number(args[1])?;
                if self.within(&index, &vector.range())? {
                    vector.cells = self.store(term, &vector.cells, args)?;
                }
            }
            Op::VecMap if self.less(&vector.fst, &vector.end)? => {
                vector.cells = self.tabulated(term, vector.range())?;
            }
            _ => {}
        }
        Ok(self.vector_datum(vector))
    }

    /// The value of a term whose operator `cell_of` defines.
    pub(super) fn build(&mut self, term: TermId) -> Outcome<Datum> {
        let (index, _) = self.terms.index_and_cell(self.terms.sort(term)).ok_or(ILL_SORTED)?;
        match self.build_directly(term, index) {
            Ok(None) | Err(Halt::Stuck(_)) => {
                let domain = self.domain(index);
                self.tabulated(term, domain)
            }
            Ok(Some(datum)) => Ok(datum),
            Err(halt) => Err(halt),
        }
    }

    pub(super) fn tabulated(&mut self, term: TermId, range: Range) -> Outcome<Datum> {
        let closure = self.closure(term)?;
        if !self.terms.is_closed(term) {
            return Ok(closure);
        }
        let effort = if self.terms.op(term) == Op::Lambda { TABULATION_EFFORT } else { BRIEF };
        match self.table_on(&closure, range, effort) {
            Err(Halt::Stuck(_)) => Ok(closure),
            table => table.map(Datum::Table),
        }
    }

    /// The same value with tables for closures, where that is cheap. A value that is built step by
    /// step would otherwise be read through all its steps.
    pub(super) fn compact(&mut self, datum: Datum) -> Outcome<Datum> {
        let tabulate = |this: &mut Self, cells: Datum, range| match this
            .apart(|this| this.table_on(&cells, range, BRIEF))
        {
            Err(Halt::Stuck(_)) => Ok(cells),
            table => table.map(Datum::Table),
        };
        match datum {
            _ if self.varies(&datum) => Ok(datum),
            Datum::Closure(..) => {
                let domain = self.index_sort(&datum).map(|index| self.domain(index))?;
                tabulate(self, datum, domain)
            }
            Datum::Record(id) if self.record(id).tag == Tag::Vector => {
                let mut vector = self.vector(&datum)?;
                if vector.fst.constant < vector.end.constant {
                    vector.cells = tabulate(self, vector.cells.clone(), vector.range())?;
                }
                Ok(self.vector_datum(vector))
            }
            _ => Ok(datum),
        }
    }

    /// The cases that need no sweep, which keep long chains of single updates near linear.
    fn build_directly(&mut self, term: TermId, index: SortId) -> Outcome<Option<Datum>> {
        let (op, args) = (self.terms.op(term), self.args(term));
        let is_point = |arg: &TermId| matches!(self.terms.op(*arg), Op::Singleton | Op::Copies);
        let (base, points): (Args, Args) = match op {
            Op::Store => {
                let array = self.eval(args[0])?;
                return self.store(term, &array, &args).map(Some);
            }
            Op::ConstArray | Op::VecConst => {
                let cell = Some(self.eval(args[0])?).filter(|cell| !self.varies(cell));
                return Ok(cell.map(|cell| Datum::Table(Table::constant(index, cell))));
            }
            Op::Product => return self.product_table(term).map(|table| table.map(Datum::Table)),
            Op::Empty => (Args::new(), Args::new()),
            _ if !self.terms.is_closed(term) => return Ok(None),
            Op::Image | Op::ArrayBagOf | Op::VecBagOf | Op::TreeBagOf => {
                return self.histogram(term, index).map(|table| table.map(Datum::Table));
            }
            Op::Singleton | Op::Copies => (Args::new(), Args::from_slice(&[term])),
            Op::Union | Op::UnionDisjoint => args.iter().copied().partition(|arg| !is_point(arg)),
            Op::Minus | Op::Remove if args[1..].iter().all(is_point) => {
                (args[..1].into(), args[1..].into())
            }
            _ => return Ok(None),
        };
        let sort = self.terms.sort(term);
        let start = match base[..] {
            [] => self.default_of(sort)?,
            [only] => self.eval(only)?,
            _ => return Ok(None),
        };
        let Datum::Table(mut table) = start else { return Ok(None) };
        for point in points {
            let Some((key, copies)) = self.point(point)? else { continue };
            let held = self.look_up(&table, &key)?.number()?;
            let count = self.combine(op, held, copies)?;
            let position = self.position(&key, index)?.constant;
            table = table.with(position, self.cell_for(count, sort)?);
        }
        Ok(Some(Datum::Table(table)))
    }

    fn store(&mut self, term: TermId, array: &Datum, args: &[TermId]) -> Outcome<Datum> {
        let (key, cell) = (self.eval(args[1])?, self.eval(args[2])?);
        match array {
            Datum::Table(table) if !self.varies(&key) && !self.varies(&cell) => {
                let position = self.position(&key, table.index())?.constant;
                Ok(Datum::Table(table.with(position, cell)))
            }
            _ => self.closure(term),
        }
    }

    /// The element of a `Singleton` or `Copies` and its count.
    fn point(&mut self, term: TermId) -> Outcome<Option<(Datum, Linear)>> {
        let args = self.args(term);
        let copies = args.get(1).map_or(Ok(Linear::of(1)), |&copies| self.number(copies))?;
        let copies = self.larger(copies, Linear::default())?;
        Ok(self.element(args[0], term)?.map(|element| (element, copies)))
    }

    fn combine(&mut self, op: Op, a: Linear, b: Linear) -> Outcome<Linear> {
        match op {
            Op::Union => self.larger(a, b),
            Op::Inter => self.smaller(a, b),
            Op::Minus => self.larger(a - &b, Linear::default()),
            Op::Remove => Ok(if self.is_zero(&b)? { a } else { Linear::default() }),
            _ => Ok(a + &b),
        }
    }

    /// What a set or bag of the given sort holds for a count.
    pub(in crate::model) fn cell_for(&mut self, count: Linear, sort: SortId) -> Outcome<Datum> {
        match self.terms.kind(sort) {
            SortKind::Set(_) => self.less(&Linear::default(), &count).map(Datum::bool),
            _ => Ok(Datum::integer(count)),
        }
    }

    fn cell_of(&mut self, term: TermId, key: &Datum) -> Outcome<Datum> {
        let (op, args) = (self.terms.op(term), self.args(term));
        match op {
            Op::Lambda => self.bind(&args[..1], std::slice::from_ref(key), |e| e.eval(args[1])),
            Op::ConstArray | Op::VecConst => self.eval(args[0]),
            Op::Store | Op::VecSet => {
                let written = self.eval(args[1])?;
                if self.equal(key, &written)? {
                    return self.eval(args[2]);
                }
                let below = if op == Op::Store {
                    self.eval(args[0])?
                } else {
                    self.vector_of(args[0])?.cells
                };
                self.read(&below, key)
            }
            Op::VecMap => {
                let (function, cells) = (self.function(args[0])?, self.vector_of(args[1])?.cells);
                let cell = self.read(&cells, key)?;
                self.read(&function, &cell)
            }
            _ if self.terms.is_bounded(self.terms.sort(term)) => {
                self.sequence_cell(op, &args, key.number()?)
            }
            _ => {
                let count = self.count_of(term, op, &args, key)?;
                self.cell_for(count, self.terms.sort(term))
            }
        }
    }

    pub(super) fn count_in(&mut self, term: TermId, key: &Datum) -> Outcome<Linear> {
        self.eval(term).and_then(|collection| self.count(&collection, key))
    }

    pub(super) fn satisfies(&mut self, predicate: TermId, key: &Datum) -> Outcome<bool> {
        self.function(predicate).and_then(|predicate| self.read(&predicate, key))?.truth()
    }

    fn count_of(&mut self, term: TermId, op: Op, args: &[TermId], key: &Datum) -> Outcome<Linear> {
        Ok(match op {
            Op::Singleton | Op::Copies => match self.point(term)? {
                Some((element, copies)) if self.equal(key, &element)? => copies,
                _ => Linear::default(),
            },
            Op::Union | Op::Inter | Op::Minus | Op::UnionDisjoint | Op::Remove => {
                let mut count = self.count_in(args[0], key)?;
                for &arg in &args[1..] {
                    let only_shrinks = !matches!(op, Op::Union | Op::UnionDisjoint);
                    if only_shrinks && count == Linear::default() {
                        break;
                    }
                    let next = self.count_in(arg, key)?;
                    count = self.combine(op, count, next)?;
                }
                count
            }
            Op::Support => {
                self.count_in(args[0], key).and_then(|n| self.smaller(n, Linear::of(1)))?
            }
            Op::Filter => {
                let count = self.count_in(args[1], key)?;
                let kept = !self.is_zero(&count)? && self.satisfies(args[0], key)?;
                if kept { count } else { Linear::default() }
            }
            Op::Range => {
                let range = Range::new(self.number(args[0])?, self.number(args[1])?.shifted(1));
                Linear::of(self.within(&key.number()?, &range)?)
            }
            Op::ArrayIndices => {
                let range = self.range(args[1], args[2])?;
                Linear::of(self.within(&key.number()?, &range)? && self.satisfies(args[0], key)?)
            }
            Op::Product => self.count_in_product(args, key)?,
            Op::Image if let Some(count) = self.count_in_rearranged(args, key)? => count,
            Op::Image | Op::ArrayBagOf | Op::VecBagOf | Op::TreeBagOf => {
                self.occurrences(term, key)?
            }
            _ => return Err(ILL_SORTED),
        })
    }
}
