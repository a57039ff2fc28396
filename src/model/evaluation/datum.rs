//! The evaluator's working form of a value. Unlike a `Value` it may depend on the variables of the
//! sweeps in progress, and its compound parts are interned, so that shared parts are visited once
//! and nothing is dropped recursively.

use std::rc::Rc;

use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::table::Table;
use crate::budget::spend;
use crate::model::Value;
use crate::term::{Int, Map, Set, SortId, TermId, deep};

pub const ILL_SORTED: Halt = Halt::Stuck("a value does not have the sort of its term");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Datum {
    /// A `Bool`, `Int`, `Real` or `Text`.
    Scalar(Value),
    /// The value of the sort whose rank is the form, which is not constant. Never a `Bool`.
    Ranked(Rc<Linear>, SortId),
    Record(RecordId),
    Table(Table),
    /// A collection that is read by evaluating its term, with these values for its free variables.
    Closure(TermId, RecordId),
}

/// A record's parts have smaller ids than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RecordId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    /// A constructor of a datatype, of `ExtInt` or of a tree.
    Constructor(u32),
    /// `[fst, end, cells]`.
    Vector,
    /// `[steps, path, below]`: the last `steps` nodes of a path repeated above a tree. The path
    /// lists a label, whether it descends to the left, and a sibling for each of its nodes.
    Pump,
    List,
}

pub const BOTTOM: Tag = Tag::Constructor(0);
pub const FINITE: Tag = Tag::Constructor(1);
pub const TOP: Tag = Tag::Constructor(2);
pub const LEAF: Tag = Tag::Constructor(0);
pub const NODE: Tag = Tag::Constructor(1);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Record {
    pub tag: Tag,
    pub fields: Rc<[Datum]>,
    varies: bool,
    canonical: bool,
}

impl Datum {
    pub fn bool(value: bool) -> Datum {
        Datum::Scalar(Value::Bool(value))
    }

    pub fn int(value: impl Into<Int>) -> Datum {
        Datum::Scalar(Value::Int(value.into()))
    }

    /// An integer, a bit-vector or an element of a declared sort.
    pub fn numbered(form: Linear, sort: SortId) -> Datum {
        match form.as_constant() {
            Some(_) => Datum::int(form.constant),
            None => Datum::Ranked(Rc::new(form), sort),
        }
    }

    pub fn integer(form: Linear) -> Datum {
        Datum::numbered(form, SortId::INT)
    }

    /// A `Bool` counts as 0 or 1, so that a set is a bag.
    pub fn number(&self) -> Outcome<Linear> {
        match self {
            Datum::Scalar(Value::Int(number)) => Ok(Linear::of(number.clone())),
            Datum::Scalar(Value::Bool(value)) => Ok(Linear::of(*value)),
            Datum::Ranked(form, _) => Ok((**form).clone()),
            _ => Err(ILL_SORTED),
        }
    }

    pub fn truth(&self) -> Outcome<bool> {
        match self {
            Datum::Scalar(Value::Bool(value)) => Ok(*value),
            _ => Err(ILL_SORTED),
        }
    }
}

impl Evaluator<'_> {
    pub(super) fn intern(&mut self, tag: Tag, fields: &[Datum]) -> RecordId {
        spend(8 + fields.len());
        let varies = fields.iter().any(|field| self.varies(field));
        let canonical = matches!(tag, Tag::Constructor(_) | Tag::List)
            && fields.iter().all(|field| self.is_canonical(field));
        let record = Record { tag, fields: fields.into(), varies, canonical };
        RecordId(self.records.insert_full(record).0)
    }

    pub(super) fn compound(&mut self, tag: Tag, fields: &[Datum]) -> Datum {
        Datum::Record(self.intern(tag, fields))
    }

    pub(super) fn record(&self, id: RecordId) -> Record {
        self.records[id.0].clone()
    }

    /// The record that a datum of a compound sort stands for.
    pub(super) fn record_id(&mut self, datum: &Datum) -> Outcome<RecordId> {
        match datum {
            Datum::Record(id) => Ok(*id),
            Datum::Ranked(..) => self.settle(datum).and_then(|datum| self.record_id(&datum)),
            _ => Err(ILL_SORTED),
        }
    }

    pub(in crate::model) fn open(&mut self, datum: &Datum) -> Outcome<Record> {
        self.record_id(datum).map(|id| self.record(id))
    }

    /// Whether a datum depends on the variable of a sweep.
    pub(super) fn varies(&self, datum: &Datum) -> bool {
        match datum {
            Datum::Ranked(..) => true,
            Datum::Record(id) | Datum::Closure(_, id) => self.records[id.0].varies,
            Datum::Scalar(_) | Datum::Table(_) => false,
        }
    }

    /// Two canonical data are the same value only if they are identical.
    pub(super) fn is_canonical(&self, datum: &Datum) -> bool {
        match datum {
            Datum::Scalar(_) => true,
            Datum::Record(id) => self.records[id.0].canonical,
            _ => false,
        }
    }

    /// Pins the variables that a datum depends on.
    pub(super) fn settle(&mut self, datum: &Datum) -> Outcome<Datum> {
        self.settle_shared(datum, &mut Map::default())
    }

    fn settle_shared(
        &mut self,
        datum: &Datum,
        done: &mut Map<RecordId, RecordId>,
    ) -> Outcome<Datum> {
        let id = match datum {
            Datum::Ranked(form, sort) => return self.pin(form).and_then(|n| self.nth(*sort, &n)),
            Datum::Record(id) | Datum::Closure(_, id) if self.varies(datum) => *id,
            _ => return Ok(datum.clone()),
        };
        if !done.contains_key(&id) {
            let record = self.record(id);
            let fields = record.fields.iter().map(|f| deep(|| self.settle_shared(f, done)));
            let fields = fields.collect::<Outcome<Vec<_>>>()?;
            done.insert(id, self.intern(record.tag, &fields));
        }
        Ok(match datum {
            Datum::Closure(term, _) => Datum::Closure(*term, done[&id]),
            _ => Datum::Record(done[&id]),
        })
    }

    /// Whether two data of one sort are the same value.
    pub(in crate::model) fn equal(&mut self, a: &Datum, b: &Datum) -> Outcome<bool> {
        let (mut pending, mut seen) = (Vec::new(), Set::default());
        if !self.equal_at_top(a, b, &mut pending)? {
            return Ok(false);
        }
        while let Some(pair) = pending.pop() {
            if seen.insert(pair.clone()) && !self.equal_at_top(&pair.0, &pair.1, &mut pending)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compares the outermost layer, and leaves the pairs of parts in `pending`.
    fn equal_at_top(
        &mut self,
        a: &Datum,
        b: &Datum,
        pending: &mut Vec<(Datum, Datum)>,
    ) -> Outcome<bool> {
        if a == b || (self.is_canonical(a) && self.is_canonical(b)) {
            return Ok(a == b);
        }
        match (a, b) {
            (Datum::Ranked(form, _), Datum::Ranked(other, _)) => self.same_number(form, other),
            (ranked @ Datum::Ranked(form, sort), other)
            | (other, ranked @ Datum::Ranked(form, sort)) => {
                if self.varies(other) {
                    pending.push((self.settle(ranked)?, other.clone()));
                    return Ok(true);
                }
                let position = self.position(other, *sort)?;
                self.same_number(form, &position)
            }
            (Datum::Record(a_id), Datum::Record(b_id)) => {
                self.tick();
                let (x, y) = (self.record(*a_id), self.record(*b_id));
                if x.tag == Tag::Vector {
                    let (u, v) = (self.vector(a)?, self.vector(b)?);
                    return Ok(self.same_number(&u.fst, &v.fst)?
                        && self.same_number(&u.end, &v.end)?
                        && self.agree(&u.cells, &v.cells, SortId::INT, u.range())?);
                }
                if self.skip_common_path(&x, &y, pending)? {
                    return Ok(true);
                }
                let (x, y) = (self.unfold(x)?, self.unfold(y)?);
                pending.extend(x.fields.iter().cloned().zip(y.fields.iter().cloned()));
                Ok(x.tag == y.tag)
            }
            _ => {
                let index = self.index_sort(a)?;
                let domain = self.domain(index);
                self.agree(a, b, index, domain)
            }
        }
    }
}
