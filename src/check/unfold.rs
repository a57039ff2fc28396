//! Closed terms as an engine can take them. Each operator is unfolded by its law, as far as laws go. What
//! is left is a function about which nothing is known, and each binder is a constant.

use super::words::{Width, Words};
use crate::laws::{Kind, Laws, equations, halves};
use crate::term::{
    Int, Map, Op, OrderedSet, Size, SortId, SortKind, SymbolId, TermId, Terms, deep,
};

struct Entry {
    ground: TermId,
    /// The terms that it was made from, and those of `facts`.
    parts: Vec<TermId>,
    /// Ground formulas that hold of it.
    facts: Vec<TermId>,
}

#[derive(Default)]
pub struct Unfolder {
    pub(super) laws: Laws,
    words: Words,
    pub(super) widths: Vec<Width>,
    /// Constants that an assertion says are equal to a term. No constant leads back to itself.
    expansions: Map<TermId, TermId>,
    steps: Map<TermId, Option<TermId>>,
    entries: Map<TermId, Entry>,
    /// Each term with its bound variables named by how deeply binders nest within theirs, and that depth.
    shapes: Map<TermId, (TermId, u32)>,
    binders: Map<TermId, TermId>,
    functions: Map<(Op, Vec<SortId>), SymbolId>,
}

fn has_cells(t: &Terms, term: TermId) -> bool {
    t.sort(term) == SortId::EXT_INT || t.index_and_cell(t.sort(term)).is_some()
}

/// A row is in a product as often as its two parts are in the factors. No law can speak of any number of columns.
fn in_product(
    t: &mut Terms,
    (op, sort): (Op, SortId),
    row: TermId,
    product: TermId,
) -> Option<TermId> {
    let (mut numbers, mut reads) = (0.., Vec::new());
    for factor in t.args(product).to_vec() {
        let element = t.signature_of(factor).0;
        let columns = t.columns(element)?.to_vec().into_iter().zip(&mut numbers);
        let fields = Vec::from_iter(columns.map(|(own, at)| t.make(Op::Field(0, at), &[row], own)));
        let part = t.make(Op::Construct(0), &fields, element);
        reads.push(t.make(op, &[part, factor], sort));
    }
    Some(t.make(if op == Op::Member { Op::And } else { Op::Mul }, &reads, sort))
}

impl Unfolder {
    /// From here on the constant is unfolded to the term. `false` if that would never end.
    pub(super) fn expand(&mut self, t: &Terms, constant: TermId, term: TermId) -> bool {
        let is_constant = matches!(t.op(constant), Op::App(_)) && t.args(constant).is_empty();
        let is_apart = !self.mentioned(t, &[term]).contains(&constant);
        let is_new = is_constant && is_apart && !self.expansions.contains_key(&constant);
        is_new && self.expansions.insert(constant, term).is_none()
    }

    /// The subterms of some terms, and of what their constants expand to.
    pub fn mentioned(&self, t: &Terms, terms: &[TermId]) -> OrderedSet<TermId> {
        let (mut reached, mut next) = (OrderedSet::from_iter(terms.iter().copied()), 0);
        while let Some(&term) = reached.get_index(next) {
            next += 1;
            reached.extend(t.args(term).iter().chain(self.expansions.get(&term)));
        }
        reached
    }

    /// A term that is the same by definition, and simpler at the top.
    pub fn step(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        if let Some(&known) = self.steps.get(&term) {
            return known;
        }
        let args = t.args(term).to_vec();
        let next = deep(|| match (t.op(term), &args[..]) {
            (Op::App(_), []) => self.expansions.get(&term).copied(),
            (Op::Patterns, &[body, ..]) => Some(body),
            (op, _) if let Some(parts) = halves(t, term) => Some(t.make(op, &parts, t.sort(term))),
            (Op::Exists, &[ref variables @ .., body]) => {
                let refuted = t.make(Op::Not, &[body], SortId::BOOL);
                let never = t.make(Op::Forall, &[variables, &[refuted]].concat(), SortId::BOOL);
                Some(t.make(Op::Not, &[never], SortId::BOOL))
            }
            (Op::Finite, &[x, _]) if matches!(t.size(t.sort(x)), Size::Finite(_) | Size::Vast) => {
                Some(TermId::TRUE)
            }
            (Op::Distinct, &[first, ..]) if has_cells(t, first) => {
                let pairs = (0..args.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
                let same = pairs.map(|(a, b)| t.make(Op::Eq, &[args[a], args[b]], SortId::BOOL));
                let same = Vec::from_iter(same);
                let any = t.make(Op::Or, &same, SortId::BOOL);
                Some(t.make(Op::Not, &[any], SortId::BOOL))
            }
            (Op::Eq | Op::Le | Op::Lt, &[first, _]) if !has_cells(t, first) => None,
            (Op::Select, &[array, index])
                if let function = self.top(t, array)
                    && let (Op::Lambda, &[x, body]) = (t.op(function), t.args(function)) =>
            {
                Some(t.substitute(body, &[(x, index)]))
            }
            (op @ (Op::Member | Op::Count), &[row, whole])
                if let product = self.top(t, whole)
                    && t.op(product) == Op::Product =>
            {
                in_product(t, (op, t.sort(term)), row, product)
            }
            _ => self.by_laws(t, Kind::Definition, term).into_iter().next(),
        });
        self.steps.insert(term, next);
        next
    }

    fn by_laws(&mut self, t: &mut Terms, kind: Kind, term: TermId) -> Vec<TermId> {
        let mut found = Vec::new();
        for law in equations(t, kind, term) {
            if let Some(reading) = law.reading(t, term, &mut |t, part| self.top(t, part)) {
                found.extend(self.laws.instance(t, reading));
            }
            if kind == Kind::Definition && !found.is_empty() {
                break;
            }
        }
        found
    }

    /// The term, unfolded until its top is not defined.
    pub fn top(&mut self, t: &mut Terms, mut term: TermId) -> TermId {
        while let Some(next) = self.step(t, term) {
            term = next;
        }
        term
    }

    pub fn ground(&mut self, t: &mut Terms, term: TermId) -> TermId {
        match self.entries.get(&term) {
            Some(entry) => entry.ground,
            None => deep(|| self.enter(t, term)),
        }
    }

    fn enter(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, sort, next) = (t.op(term), t.sort(term), self.step(t, term));
        let is_equation = op == Op::Eq && next.is_some();
        let mut parts = match next {
            _ if is_equation => [t.args(term), next.as_slice()].concat(),
            Some(next) => vec![next],
            None if op.binds() => Vec::new(),
            None => t.args(term).to_vec(),
        };
        let args = Vec::from_iter(parts.iter().map(|&part| self.ground(t, part)));
        let mut facts = Vec::new();
        let ground = match (next, &args[..]) {
            (Some(_), &[a, b, same_cells]) => {
                let sides = [t.make(Op::Eq, &[a, b], sort), same_cells];
                facts.push(t.make(Op::Eq, &sides, sort));
                same_cells
            }
            (Some(_), _) => args[0],
            _ if op.binds() => {
                let shape = self.shape(t, term).0;
                *self.binders.entry(shape).or_insert_with(|| t.fresh_constant("binder", sort))
            }
            _ if op < Op::Select && op != Op::Nth => t.make(op, &args, sort),
            _ => self.uninterpreted(t, op, &args, sort),
        };
        // A total is a constant, which would forget that equal arguments give equal values.
        let top = self.top(t, term);
        if next.is_some() && (op == Op::Prefix || op == Op::Count && t.op(top) == Op::Total) {
            let own = t.args(term).to_vec();
            let args = Vec::from_iter(own.iter().map(|&part| self.ground(t, part)));
            let sides = [self.uninterpreted(t, op, &args, sort), ground];
            facts.push(t.make(Op::Eq, &sides, SortId::BOOL));
            parts.extend(own);
        }
        // A property mentions the term itself.
        self.entries.insert(term, Entry { ground, parts: Vec::new(), facts: Vec::new() });
        // A count that laws unfold is natural because its parts are.
        let is_derived = next.is_some() && matches!(op, Op::Count | Op::VecLen | Op::ExtRank);
        for property in if is_derived { Vec::new() } else { self.by_laws(t, Kind::Property, term) }
        {
            facts.push(self.ground(t, property));
            parts.push(property);
        }
        self.entries.insert(term, Entry { ground, parts, facts });
        ground
    }

    fn uninterpreted(&mut self, t: &mut Terms, op: Op, args: &[TermId], sort: SortId) -> TermId {
        let sorts = Vec::from_iter(args.iter().map(|&arg| t.sort(arg)));
        let function = self.functions.entry((op, [&sorts[..], &[sort]].concat()));
        let function = *function.or_insert_with(|| t.fresh_function("op", &sorts, sort));
        t.app(function, args)
    }

    /// The terms that grounding one comes to first.
    pub fn parts_of(&mut self, t: &mut Terms, term: TermId) -> Vec<TermId> {
        self.ground(t, term);
        self.entries[&term].parts.clone()
    }

    /// The closed terms that grounding these comes to, these included.
    pub fn reached(&mut self, t: &mut Terms, terms: &[TermId]) -> OrderedSet<TermId> {
        let (mut reached, mut next) = (OrderedSet::from_iter(terms.iter().copied()), 0);
        terms.iter().for_each(|&term| _ = self.ground(t, term));
        while let Some(term) = reached.get_index(next) {
            next += 1;
            reached.extend(&self.entries[term].parts);
        }
        reached
    }

    /// Some formulas for an engine, and what holds of their terms.
    pub fn with_facts(&mut self, t: &mut Terms, formulas: &[TermId]) -> Vec<TermId> {
        let reached = self.reached(t, formulas);
        let own = formulas.iter().map(|formula| &self.entries[formula].ground);
        let all = own.chain(reached.iter().flat_map(|term| &self.entries[term].facts));
        self.words.as_numbers(t, &Vec::from_iter(all.copied()), &self.widths)
    }

    /// What two terms share if they differ only in names of variables, hints, expansions, or how a number
    /// or a long union is written. It is only ever compared, so its variables meet no others.
    fn shape(&mut self, t: &mut Terms, term: TermId) -> (TermId, u32) {
        if let Some(&known) = self.shapes.get(&term) {
            return known;
        }
        let (op, sort) = (t.op(term), t.sort(term));
        let mut args = halves(t, term).map_or_else(|| t.args(term).to_vec(), Vec::from);
        let mut height = 0;
        if let Some(&same) =
            self.expansions.get(&term).or(args.first().filter(|_| op == Op::Patterns))
        {
            return deep(|| self.shape(t, same));
        }
        for arg in &mut args {
            let (shape, own) = deep(|| self.shape(t, *arg));
            (*arg, height) = (shape, height.max(own));
        }
        let fraction = |t: &Terms, term: TermId| match t.op(term) {
            Op::Decimal(index) => Some(t.rational_at(index).clone()),
            _ => None,
        };
        let shape = match (op, &mut args[..]) {
            (_, [variables @ .., body]) if op.binds() => {
                let mut pairs = Vec::new();
                for variable in variables {
                    height += 1;
                    let own = t.make(Op::Var(FIRST_OF_SHAPES + height), &[], t.sort(*variable));
                    pairs.push((std::mem::replace(variable, own), own));
                }
                *body = t.substitute(*body, &pairs);
                t.make(op, &args, sort)
            }
            (Op::Neg, &mut [a]) if let Some(value) = t.as_int(a) => t.int(Int::ZERO - value),
            (Op::Neg, &mut [a]) if let Some(value) = fraction(t, a) => t.decimal(-value),
            (Op::RealDiv, &mut [a, b])
                if let (Some(a), Some(b)) = (fraction(t, a), fraction(t, b))
                    && !b.is_zero() =>
            {
                t.decimal(a / b)
            }
            _ => t.make(op, &args, sort),
        };
        self.shapes.insert(term, (shape, height));
        (shape, height)
    }
}

/// Variables are made by counting up from 0 or from `Terms::NUMBERED_VARIABLES`, and none gets this far.
const FIRST_OF_SHAPES: u32 = 1 << 31;

/// Whether a sort is `Int` or `Real`.
pub(super) fn is_number(t: &Terms, sort: SortId) -> bool {
    matches!(t.kind(sort), SortKind::Int | SortKind::Real)
}
