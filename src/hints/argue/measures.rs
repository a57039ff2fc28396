//! What a problem asks of its lists, trees and collections: their length, sum, bag, or a function of its own.

use super::lemmas::Library;
use crate::term::{Definition, Op, OrderedSet, SortId, SortKind, TermId, Terms};

/// Each is a `lambda`.
pub struct Measures {
    all: OrderedSet<TermId>,
    /// Whether one of them is a function that the script does not have.
    pub has_own_function: bool,
}

pub fn is_structure(t: &Terms, sort: SortId) -> bool {
    matches!(t.kind(sort), SortKind::Seq(_) | SortKind::Set(_) | SortKind::Bag(_))
        || !parts_of(t, sort).is_empty()
}

/// The constructor and position of each field of a datatype's own sort.
fn parts_of(t: &Terms, sort: SortId) -> Vec<(u32, u32)> {
    let constructors = (0..).map_while(|number| Some((number, t.field_sorts(sort, number)?)));
    let own = |(number, fields): (u32, Vec<SortId>)| {
        fields.into_iter().zip(0..).filter(move |x| x.0 == sort).map(move |x| (number, x.1))
    };
    constructors.flat_map(own).collect()
}

pub fn applied(t: &mut Terms, measure: TermId, value: TermId) -> TermId {
    t.substitute(t.args(measure)[1], &[(t.args(measure)[0], value)])
}

/// The variable of every measure of a sort, so that equal measures are one term.
fn hole(t: &mut Terms, sort: SortId) -> TermId {
    t.numbered_variable(sort, 1 << 10)
}

impl Measures {
    pub fn of(t: &mut Terms, library: &Library, formulas: &[TermId]) -> Measures {
        let mut measures = Measures { all: OrderedSet::default(), has_own_function: false };
        for term in t.post_order(formulas, |_| true) {
            let Some((measure, measured)) = as_measure(t, library, term) else { continue };
            let inner =
                as_measure(t, library, measured).filter(|_| t.datatype(t.sort(measured)).is_none());
            let composed = inner.map(|(inner, _)| {
                let body = applied(t, measure, t.args(inner)[1]);
                t.lambda(&[t.args(inner)[0]], body)
            });
            measures.all.extend([measure].into_iter().chain(composed));
        }
        measures
    }

    pub fn all(&self) -> impl Iterator<Item = TermId> {
        self.all.iter().copied()
    }

    pub fn on(&self, t: &Terms, sort: SortId) -> Vec<TermId> {
        self.all().filter(|&measure| t.signature_of(measure).0 == sort).collect()
    }

    /// The bag of a collection, which is a measure from now on.
    pub fn add_bag(&mut self, t: &mut Terms, sort: SortId) {
        let x = hole(t, sort);
        let bag = match t.kind(sort) {
            SortKind::Seq(_) => t.bag_of(x),
            SortKind::Set(element) => {
                let bag = t.intern_sort(SortKind::Bag(element));
                t.make(Op::Support, &[x], bag)
            }
            SortKind::Bag(_) => x,
            _ => return,
        };
        self.all.insert(t.lambda(&[x], bag));
    }

    /// The size of a structure, which is its first measure from now on.
    pub fn size(&mut self, t: &mut Terms, library: &mut Library, sort: SortId) -> TermId {
        let x = hole(t, sort);
        let size = match t.kind(sort) {
            SortKind::Seq(_) => t.make(Op::VecLen, &[x], SortId::INT),
            SortKind::Set(_) | SortKind::Bag(_) => t.make(Op::Card, &[x], SortId::INT),
            _ => {
                let is_size = |(&symbol, function): (_, &super::lemmas::Recursion)| {
                    let Definition { parameters, body } = &function.definition;
                    let is_plain = |&part: &TermId| {
                        !matches!(t.op(part), Op::Field(..)) || t.sort(part) == sort
                    };
                    (matches!(parameters[..], [only] if t.sort(only) == sort)
                        && t.sort(*body) == SortId::INT
                        && t.post_order(&[*body], |_| true).iter().all(is_plain))
                    .then_some(symbol)
                };
                let known = library.functions.iter().find_map(is_size);
                self.has_own_function |= known.is_none();
                let symbol = known.unwrap_or_else(|| define_size(t, library, sort));
                t.app(symbol, &[x])
            }
        };
        let measure = t.lambda(&[x], size);
        self.all.shift_insert(0, measure);
        measure
    }
}

/// The number of a value's parts that are of its own sort.
fn define_size(t: &mut Terms, library: &mut Library, sort: SortId) -> crate::term::SymbolId {
    let (symbol, x) = (t.input_function("size", &[sort], SortId::INT), t.fresh_variable(sort));
    let mut counts = Vec::new();
    for (constructor, field) in parts_of(t, sort) {
        let part = t.make(Op::Field(constructor, field), &[x], sort);
        let (below, has_it) =
            (t.app(symbol, &[part]), t.make(Op::Is(constructor), &[x], SortId::BOOL));
        let count = t.offset(below, 1);
        counts.push(t.when(has_it, count));
    }
    let definition = Definition { parameters: vec![x], body: t.sum(&counts) };
    t.define_recursively(vec![(symbol, definition.clone())]);
    library.functions.insert(symbol, super::lemmas::Recursion { definition, axiom: None });
    symbol
}

/// A term as a measure of one of its arguments, and that argument.
fn as_measure(t: &mut Terms, library: &Library, term: TermId) -> Option<(TermId, TermId)> {
    let (op, sort, mut args) = (t.op(term), t.sort(term), t.args(term).to_vec());
    let is_operator = matches!(op, Op::VecLen | Op::VecSum | Op::VecBagOf | Op::SeqContains)
        || matches!(op, Op::Card | Op::Sum | Op::Count | Op::Member | Op::Support);
    let is_call =
        library.callee(t, term).is_some() || library.closed.iter().any(|&x| t.op(x) == op);
    let is_amount = matches!(
        t.kind(sort),
        SortKind::Int | SortKind::Bool | SortKind::Set(_) | SortKind::Bag(_)
    );
    let mut places = (0..args.len()).filter(|&at| is_structure(t, t.sort(args[at])));
    let place =
        if matches!(op, Op::Count | Op::Member) { places.next_back() } else { places.next() };
    let place = place.filter(|_| (is_operator || is_call) && is_amount)?;
    let x = hole(t, t.sort(args[place]));
    let measured = std::mem::replace(&mut args[place], x);
    let body = t.make(op, &args, sort);
    (t.free(body) == [x] && library.calls(t, &args).is_empty())
        .then(|| (t.lambda(&[x], body), measured))
}
