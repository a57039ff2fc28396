//! A model of the ground abstraction, seen as a table for each function. The theories evaluate their
//! forms on it, at named points and at samples of the anonymous rest.

use std::rc::Rc;

use smallvec::SmallVec;

use super::sample::{Sample, apply, default_of, number};
use crate::hints::Facts;
use crate::lower::Role;
use crate::model::Value;
use crate::term::{Int, Map, Op, OrderedMap, Set, SymbolId, TermId, Terms, deep};

pub type Key = SmallVec<[Sample; 2]>;

/// The cells at an anonymous point.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub cells: Map<(SymbolId, Key), Sample>,
    /// The named point whose cells it has otherwise.
    pub like: Option<Sample>,
    /// Whether its sparse cells are zero all the same.
    pub blank: bool,
    /// These integer functions rise by so much per step away from `like`.
    pub slopes: Vec<(SymbolId, Int)>,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub value: Sample,
    /// `None` at a named point.
    pub row: Option<Rc<Row>>,
}

impl Point {
    pub fn named(value: Sample) -> Point {
        Point { value, row: None }
    }

    pub fn anonymous(value: Sample, row: &Rc<Row>) -> Point {
        Point { value, row: Some(row.clone()) }
    }
}

/// Why a table has an entry.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    /// The engine gave this read its value.
    Read(TermId),
    /// No read names it, and this universal suggests it.
    Universal(usize),
    /// No read names it, and this read of a chain of writes falls through to it.
    Write(TermId),
    /// An anonymous point's row needs it.
    Row,
}

#[derive(Default)]
pub struct Candidate {
    pub tables: Map<SymbolId, OrderedMap<Key, (Sample, Origin)>>,
    /// The atoms of universals that are not to be checked.
    pub idle: Set<TermId>,
    sparse: Set<SymbolId>,
    closed: Map<TermId, Sample>,
    open: Map<TermId, Option<Sample>>,
    bindings: SmallVec<[(TermId, Point); 2]>,
    /// Whether a cell without an entry is undetermined, rather than a default.
    partial: bool,
    /// The last function that was read without an entry at an argument that is no variable.
    pub missed: Option<SymbolId>,
}

impl Candidate {
    /// The candidate in which the kernel's reads have these values, in order. It has no tables yet.
    pub fn new(facts: &Facts, values: Vec<Value>) -> Candidate {
        let closed =
            facts.kernel.reads.iter().copied().zip(values.into_iter().map(Sample::from)).collect();
        Candidate { closed, sparse: facts.names.sparse().collect(), ..Candidate::default() }
    }

    /// Forgets the values of the closed terms that `keep` refuses.
    pub fn retain(&mut self, keep: impl Fn(TermId) -> bool) {
        self.closed.retain(|&term, _| keep(term));
    }

    /// Enters the reads that have a value into the tables.
    pub fn tabulate(&mut self, t: &Terms, facts: &Facts) {
        let reads: Vec<TermId> = facts
            .kernel
            .reads
            .iter()
            .copied()
            .filter(|read| self.closed.contains_key(read))
            .collect();
        for read in reads {
            if let (Op::App(symbol), false) = (t.op(read), t.args(read).is_empty())
                && facts.names.role(symbol) != Role::Write
            {
                let key = t.args(read).iter().map(|&arg| self.value(t, arg)).collect();
                let value = self.value(t, read);
                self.tables
                    .entry(symbol)
                    .or_default()
                    .entry(key)
                    .or_insert((value, Origin::Read(read)));
            }
        }
    }

    pub fn bind(&mut self, bindings: impl IntoIterator<Item = (TermId, Point)>) {
        self.bindings = bindings.into_iter().collect();
        self.open.clear();
    }

    /// Under the current bindings.
    pub fn value(&mut self, t: &Terms, term: TermId) -> Sample {
        self.set_partial(false);
        self.eval(t, term).unwrap_or_else(|| default_of(t, t.sort(term)))
    }

    pub fn holds(&mut self, t: &Terms, formula: TermId) -> bool {
        self.value(t, formula) == Sample::Bool(true)
    }

    pub fn int(&mut self, t: &Terms, term: TermId) -> Int {
        number(&self.value(t, term)).clone()
    }

    /// `None` when the value depends on a cell without an entry.
    pub fn known(&mut self, t: &Terms, term: TermId) -> Option<Sample> {
        self.set_partial(true);
        self.eval(t, term)
    }

    fn set_partial(&mut self, partial: bool) {
        if std::mem::replace(&mut self.partial, partial) != partial {
            self.open.clear();
        }
    }

    pub fn entry(&self, symbol: SymbolId, key: &Key) -> Option<&(Sample, Origin)> {
        self.tables.get(&symbol)?.get(key)
    }

    /// Fills in a cell that has no entry.
    pub fn suggest(&mut self, symbol: SymbolId, key: Key, value: Sample, origin: Origin) {
        self.tables.entry(symbol).or_default().entry(key).or_insert((value, origin));
        self.open.retain(|_, value| value.is_some());
    }

    fn eval(&mut self, t: &Terms, term: TermId) -> Option<Sample> {
        let closed = t.is_closed(term);
        if closed {
            if let Some(value) = self.closed.get(&term) {
                return Some(value.clone());
            }
        } else if let Some(value) = self.open.get(&term) {
            return value.clone();
        }
        let value = deep(|| self.eval_level(t, term));
        match (&value, closed) {
            (Some(value), true) => _ = self.closed.insert(term, value.clone()),
            (_, false) => _ = self.open.insert(term, value.clone()),
            _ => {}
        }
        value
    }

    fn point_of(&self, variable: TermId) -> Option<&Point> {
        self.bindings.iter().find(|(bound, _)| *bound == variable).map(|(_, point)| point)
    }

    fn eval_level(&mut self, t: &Terms, term: TermId) -> Option<Sample> {
        match (t.op(term), t.args(term)) {
            (Op::Var(_), _) => self.point_of(term).map(|point| point.value.clone()),
            (op @ (Op::And | Op::Or), parts) => {
                let (decisive, mut determined) = (Sample::Bool(op == Op::Or), true);
                for &part in parts {
                    match self.eval(t, part) {
                        Some(value) if value == decisive => return Some(value),
                        Some(_) => {}
                        None => determined = false,
                    }
                }
                determined.then_some(Sample::Bool(op == Op::And))
            }
            (Op::Ite, &[condition, yes, no]) => {
                let branch = if self.eval(t, condition)? == Sample::Bool(true) { yes } else { no };
                self.eval(t, branch)
            }
            (Op::App(symbol), args) => {
                let mut points: SmallVec<[Point; 2]> = SmallVec::new();
                for &arg in args {
                    let bound = self.point_of(arg).cloned();
                    points.push(if let Some(point) = bound {
                        point
                    } else {
                        Point::named(self.eval(t, arg)?)
                    });
                }
                let cell = self.cell(symbol, &points);
                if cell.is_none()
                    && args.iter().any(|&arg| !t.is_closed(arg) && !matches!(t.op(arg), Op::Var(_)))
                {
                    self.missed = Some(symbol);
                }
                cell.or_else(|| {
                    (!self.partial || args.is_empty()).then(|| default_of(t, t.sort(term)))
                })
            }
            (op, _) if op.is_form() => None,
            (_, args) => {
                let values: SmallVec<[Sample; 4]> =
                    args.iter().map(|&arg| self.eval(t, arg)).collect::<Option<_>>()?;
                Some(apply(t, term, &values))
            }
        }
    }

    /// A function at some points, or `None` where it has its default.
    pub fn cell(&self, symbol: SymbolId, points: &[Point]) -> Option<Sample> {
        let mut key: Key = points.iter().map(|point| point.value.clone()).collect();
        let mut rise = Int::ZERO;
        for (position, point) in points.iter().enumerate() {
            if let Some(like) = point.row.as_ref().and_then(|row| row.like.as_ref()) {
                key[position] = like.clone();
            }
        }
        for (position, point) in points.iter().enumerate() {
            let Some(row) = &point.row else { continue };
            if !row.cells.is_empty() {
                let mut column = key.clone();
                column[position] = Sample::Hole;
                if let Some(value) = row.cells.get(&(symbol, column)) {
                    return Some(value.clone());
                }
            }
            if row.blank && position + 1 == points.len() && self.sparse.contains(&symbol) {
                return None;
            }
            if let Some((_, slope)) = row.slopes.iter().find(|(rising, _)| *rising == symbol) {
                rise += slope * (number(&point.value) - number(&key[position]));
            }
        }
        if points.iter().any(|point| point.row.as_ref().is_some_and(|row| row.like.is_none())) {
            return None;
        }
        let entry = self.entry(symbol, &key).map(|(value, _)| value);
        if rise.is_zero() {
            entry.cloned()
        } else {
            Some(Sample::Int(entry.map_or(&Int::ZERO, number) + rise))
        }
    }
}
