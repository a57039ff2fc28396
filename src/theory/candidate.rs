//! A model of the ground abstraction, seen as a table for each function. The theories evaluate their
//! forms on it, at named points and at samples of the anonymous rest.

use std::rc::Rc;

use smallvec::SmallVec;

use super::relevance::needed;
use crate::lower::{Lowering, Role};
use crate::model::{Model, Value, apply_scalar};
use crate::term::{
    Field, Int, Map, Op, OrderedMap, Set, SortId, SortKind, SymbolId, TermId, Terms, deep,
};

pub type Key = SmallVec<[Value; 2]>;

/// Stands in a column's key where the anonymous point goes.
pub const HOLE: Value = Value::Bottom;

/// The cells at an anonymous point.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub cells: Map<(SymbolId, Key), Value>,
    /// The named point whose cells it has otherwise.
    pub like: Option<Value>,
    /// Whether its sparse cells are zero all the same.
    pub blank: bool,
    /// These integer functions rise by so much per step away from `like`.
    pub slopes: Vec<(SymbolId, Int)>,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub value: Value,
    /// `None` at a named point.
    pub row: Option<Rc<Row>>,
}

impl Point {
    pub fn named(value: Value) -> Point {
        Point { value, row: None }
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
    pub tables: Map<SymbolId, OrderedMap<Key, (Value, Origin)>>,
    /// The atoms of universals that nothing depends on.
    pub idle: Set<TermId>,
    sparse: Set<SymbolId>,
    closed: Map<TermId, Value>,
    open: Map<TermId, Option<Value>>,
    bindings: SmallVec<[(TermId, Point); 2]>,
    /// Whether a cell without an entry is undetermined, rather than a default.
    partial: bool,
    /// The last function that was read without an entry at an argument that is no variable.
    pub missed: Option<SymbolId>,
}

/// The value of a cell that nothing constrains.
pub fn default_of(t: &Terms, sort: SortId) -> Value {
    fn opaque(t: &Terms, value: Value, sort: SortId) -> Value {
        match (t.kind(sort), value) {
            (SortKind::Datatype(_), Value::Data(constructor, fields)) => {
                let sorts = t
                    .datatype(sort)
                    .into_iter()
                    .flat_map(|d| &d.constructors[constructor as usize].fields);
                let field = |(value, field): (&Value, &Field)| {
                    deep(|| opaque(t, value.clone(), field.sort))
                };
                Value::Data(constructor, fields.iter().zip(sorts).map(field).collect())
            }
            (SortKind::Bool | SortKind::Real | SortKind::String, value) => value,
            _ => Value::Int(Int::ZERO),
        }
    }
    match sort {
        SortId::BOOL => Value::Bool(false),
        SortId::INT => Value::Int(Int::ZERO),
        _ => opaque(t, Model::default().default_value(t, sort), sort),
    }
}

/// The integer in a value of sort `Int`.
pub fn number(value: &Value) -> &Int {
    static ZERO: Int = Int::ZERO;
    if let Value::Int(number) = value { number } else { &ZERO }
}

/// A scalar operator on values, with a default where it is unspecified.
pub fn apply(t: &Terms, term: TermId, args: &[Value]) -> Value {
    match (t.op(term), args) {
        (Op::Not, [Value::Bool(a)]) => Value::Bool(!a),
        (Op::Eq, [a, b]) => Value::Bool(a == b),
        (Op::Le, [Value::Int(a), Value::Int(b)]) => Value::Bool(a <= b),
        (Op::Numeral(index), _) => Value::Int(t.integer_at(index).clone()),
        (op, _) => {
            let operand = t.sort(t.args(term).first().copied().unwrap_or(term));
            apply_scalar(t, op, args, operand, t.sort(term))
                .unwrap_or_else(|| default_of(t, t.sort(term)))
        }
    }
}

impl Candidate {
    /// `values` are those of the kernel's reads, in order.
    pub fn new(t: &Terms, lowering: &Lowering, values: Vec<Value>) -> Candidate {
        let reads = &lowering.kernel.reads;
        let mut this = Candidate {
            closed: reads.iter().copied().zip(values).collect(),
            ..Candidate::default()
        };
        this.sparse = lowering.names.sparse().collect();
        if lowering.kernel.writes.is_empty() && !lowering.kernel.universals.is_empty() {
            let needed = needed(t, lowering, &mut this);
            let is_read = |term: TermId| matches!(t.op(term), Op::App(_));
            // An index keeps its value, so that the named points are the engine's.
            let indices: Vec<TermId> =
                reads.iter().flat_map(|&read| t.args(read)).copied().collect();
            let indices: Set<TermId> = t.post_order(&indices, |_| true).into_iter().collect();
            this.closed.retain(|&term, _| {
                is_read(term)
                    && (t.args(term).is_empty()
                        || needed.contains(&term)
                        || indices.contains(&term))
            });
            let atoms = lowering.kernel.universals.iter().map(|universal| universal.atom);
            this.idle = atoms.filter(|atom| !needed.contains(atom)).collect();
        }
        let reads: Vec<TermId> =
            reads.iter().copied().filter(|read| this.closed.contains_key(read)).collect();
        for read in reads {
            if let (Op::App(symbol), false) = (t.op(read), t.args(read).is_empty())
                && lowering.names.role(symbol) != Role::Write
            {
                let key = t.args(read).iter().map(|&arg| this.value(t, arg)).collect();
                let value = this.value(t, read);
                this.tables
                    .entry(symbol)
                    .or_default()
                    .entry(key)
                    .or_insert((value, Origin::Read(read)));
            }
        }
        this
    }

    pub fn bind(&mut self, bindings: impl IntoIterator<Item = (TermId, Point)>) {
        self.bindings = bindings.into_iter().collect();
        self.open.clear();
    }

    /// Under the current bindings.
    pub fn value(&mut self, t: &Terms, term: TermId) -> Value {
        self.set_partial(false);
        self.eval(t, term).unwrap_or_else(|| default_of(t, t.sort(term)))
    }

    pub fn holds(&mut self, t: &Terms, formula: TermId) -> bool {
        self.value(t, formula) == Value::Bool(true)
    }

    pub fn int(&mut self, t: &Terms, term: TermId) -> Int {
        number(&self.value(t, term)).clone()
    }

    /// `None` when the value depends on a cell without an entry.
    pub fn known(&mut self, t: &Terms, term: TermId) -> Option<Value> {
        self.set_partial(true);
        self.eval(t, term)
    }

    fn set_partial(&mut self, partial: bool) {
        if std::mem::replace(&mut self.partial, partial) != partial {
            self.open.clear();
        }
    }

    pub fn entry(&self, symbol: SymbolId, key: &Key) -> Option<&(Value, Origin)> {
        self.tables.get(&symbol)?.get(key)
    }

    /// Fills in a cell that has no entry.
    pub fn suggest(&mut self, symbol: SymbolId, key: Key, value: Value, origin: Origin) {
        self.tables.entry(symbol).or_default().entry(key).or_insert((value, origin));
        self.open.retain(|_, value| value.is_some());
    }

    fn eval(&mut self, t: &Terms, term: TermId) -> Option<Value> {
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

    fn eval_level(&mut self, t: &Terms, term: TermId) -> Option<Value> {
        match (t.op(term), t.args(term)) {
            (Op::Var(_), _) => self.point_of(term).map(|point| point.value.clone()),
            (op @ (Op::And | Op::Or), parts) => {
                let (decisive, mut determined) = (Value::Bool(op == Op::Or), true);
                for &part in parts {
                    match self.eval(t, part) {
                        Some(value) if value == decisive => return Some(value),
                        Some(_) => {}
                        None => determined = false,
                    }
                }
                determined.then_some(Value::Bool(op == Op::And))
            }
            (Op::Ite, &[condition, yes, no]) => {
                let branch = if self.eval(t, condition)? == Value::Bool(true) { yes } else { no };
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
                let values: SmallVec<[Value; 4]> =
                    args.iter().map(|&arg| self.eval(t, arg)).collect::<Option<_>>()?;
                Some(apply(t, term, &values))
            }
        }
    }

    /// A function at some points, or `None` where it has its default.
    pub fn cell(&self, symbol: SymbolId, points: &[Point]) -> Option<Value> {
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
                column[position] = HOLE;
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
            Some(Value::Int(entry.map_or(&Int::ZERO, number) + rise))
        }
    }
}
