//! Values from an engine's model. An element of a declared sort, a tree or a handle is only a number
//! there, which means nothing in any other model. So these are a type of their own, and one becomes a
//! term only if it means the same in every model.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::budget::spend;
use crate::model::{Model, Value, apply_scalar, literal};
use crate::term::{Int, Op, Rational, SortId, SortKind, TermId, Terms, deep};

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sample {
    Bool(bool),
    /// An integer, a word, or the number of an opaque value.
    Int(Int),
    Real(Arc<Rational>),
    Text(Arc<str>),
    /// Stands where an anonymous point goes.
    Hole,
    Data(u32, Arc<[Sample]>),
}

/// The theories and the building of models work on samples rather than terms, so copying one is counted.
impl Clone for Sample {
    fn clone(&self) -> Sample {
        spend(8);
        match self {
            Sample::Bool(truth) => Sample::Bool(*truth),
            Sample::Int(number) => Sample::Int(number.clone()),
            Sample::Real(number) => Sample::Real(number.clone()),
            Sample::Text(text) => Sample::Text(text.clone()),
            Sample::Hole => Sample::Hole,
            Sample::Data(constructor, fields) => Sample::Data(*constructor, fields.clone()),
        }
    }
}

impl From<Value> for Sample {
    fn from(value: Value) -> Sample {
        match value {
            Value::Bool(truth) => Sample::Bool(truth),
            Value::Int(number) => Sample::Int(number),
            Value::Real(number) => Sample::Real(number),
            Value::Text(text) => Sample::Text(text),
            Value::Data(constructor, fields) => Sample::Data(
                constructor,
                fields.iter().map(|field| deep(|| field.clone().into())).collect(),
            ),
            _ => Sample::Hole,
        }
    }
}

impl Sample {
    /// The same in the evaluator's type, with opaque values still numbers.
    pub fn shallow(&self) -> Value {
        match self {
            Sample::Bool(truth) => Value::Bool(*truth),
            Sample::Int(number) => Value::Int(number.clone()),
            Sample::Real(number) => Value::Real(number.clone()),
            Sample::Text(text) => Value::Text(text.clone()),
            Sample::Hole => Value::Bottom,
            Sample::Data(constructor, fields) => Value::Data(
                *constructor,
                fields.iter().map(|field| deep(|| field.shallow())).collect(),
            ),
        }
    }

    /// A term that has this value in every model.
    pub fn portable(&self, t: &mut Terms, sort: SortId) -> Option<TermId> {
        self.to_term(t, sort, &mut |_, _, _| None)
    }

    /// A term for this value, with what `opaque` gives in the place of each part that is only a number.
    pub fn to_term(
        &self,
        t: &mut Terms,
        sort: SortId,
        opaque: &mut dyn FnMut(&mut Terms, &Sample, SortId) -> Option<TermId>,
    ) -> Option<TermId> {
        match (self, t.kind(sort)) {
            (Sample::Data(constructor, fields), _) => {
                let sorts = t.field_sorts(sort, *constructor)?;
                let field =
                    |(field, sort): (&Sample, SortId)| deep(|| field.to_term(t, sort, opaque));
                let args: Vec<TermId> =
                    fields.iter().zip(sorts).map(field).collect::<Option<_>>()?;
                Some(t.make(Op::Construct(*constructor), &args, sort))
            }
            (Sample::Bool(_) | Sample::Real(_) | Sample::Text(_), _)
            | (Sample::Int(_), SortKind::Int | SortKind::Real | SortKind::BitVec(_)) => {
                Some(literal(t, &self.shallow(), sort))
            }
            _ => opaque(t, self, sort),
        }
    }
}

/// The value of a cell that nothing constrains.
pub fn default_of(t: &Terms, sort: SortId) -> Sample {
    fn opaque(t: &Terms, value: &Value, sort: SortId) -> Sample {
        match (t.kind(sort), value) {
            (SortKind::Datatype(_), Value::Data(constructor, fields)) => {
                let sorts = t.field_sorts(sort, *constructor).unwrap_or_default();
                let field = |(value, sort): (&Value, SortId)| deep(|| opaque(t, value, sort));
                Sample::Data(*constructor, fields.iter().zip(sorts).map(field).collect())
            }
            (SortKind::Bool | SortKind::Real | SortKind::String, value) => value.clone().into(),
            _ => Sample::Int(Int::ZERO),
        }
    }
    match sort {
        SortId::BOOL => Sample::Bool(false),
        SortId::INT => Sample::Int(Int::ZERO),
        _ => opaque(t, &Model::default().default_value(t, sort), sort),
    }
}

/// The integer in a value of sort `Int`.
pub fn number(value: &Sample) -> &Int {
    static ZERO: Int = Int::ZERO;
    if let Sample::Int(number) = value { number } else { &ZERO }
}

/// A scalar operator on values, with a default where it is unspecified.
pub fn apply(t: &Terms, term: TermId, args: &[Sample]) -> Sample {
    match (t.op(term), args) {
        (Op::Not, [Sample::Bool(a)]) => Sample::Bool(!a),
        (Op::Eq, [a, b]) => Sample::Bool(a == b),
        (Op::Le, [Sample::Int(a), Sample::Int(b)]) => Sample::Bool(a <= b),
        (Op::Add, _) if t.sort(term) == SortId::INT => Sample::Int(args.iter().map(number).sum()),
        (Op::Numeral(index), _) => Sample::Int(t.integer_at(index).clone()),
        (op, _) => {
            let operand = t.sort(t.args(term).first().copied().unwrap_or(term));
            let args: SmallVec<[Value; 3]> = args.iter().map(Sample::shallow).collect();
            apply_scalar(t, op, &args, operand, t.sort(term))
                .map_or_else(|| default_of(t, t.sort(term)), Sample::from)
        }
    }
}
