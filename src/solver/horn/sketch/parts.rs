//! Reads are pushed through operators, down to a function for each part of a constant.

use super::store::{Ask, Key, Role, Sketch, Step};
use crate::clauses::{fields, is_record};
use crate::engine::is_plain_operator;
use crate::solver::guess::cell_of;
use crate::term::{Op, SortId, SortKind, TermId, Terms, deep};

fn sort_after(t: &Terms, sort: SortId, step: Step) -> SortId {
    let inner = match step {
        Step::At(_) => t.index_and_cell(sort).map(|(_, cell)| cell),
        Step::Field(at) => t.field_sorts(sort, 0).and_then(|all| all.get(at as usize).copied()),
        Step::Length => None,
    };
    inner.unwrap_or(SortId::INT)
}

/// The variable of a new binder around some terms, and how often a set or bag holds it.
pub(super) fn any_element(
    t: &mut Terms,
    collection: TermId,
    beside: &[TermId],
) -> (TermId, TermId) {
    let x = t.variable(t.signature_of(collection).0, beside);
    (x, count_of(t, collection, x))
}

fn count_of(t: &mut Terms, collection: TermId, x: TermId) -> TermId {
    let cell = cell_of(t, collection, x).unwrap_or(TermId::ZERO);
    if t.sort(cell) == SortId::BOOL { t.indicator(cell) } else { cell }
}

fn for_all(t: &mut Terms, x: TermId, body: TermId) -> TermId {
    t.make(Op::Forall, &[x, body], SortId::BOOL)
}

/// Of two counts, in a form that is zero as soon as one of them is.
fn lesser_count(t: &mut Terms, a: TermId, b: TermId) -> TermId {
    let lacking = [a, b].map(|count| t.le(count, TermId::ZERO));
    let (lacks, least) = (t.or(&lacking), t.lesser_of(a, b));
    t.ite(lacks, TermId::ZERO, least)
}

impl Sketch {
    pub(super) fn part(&mut self, t: &mut Terms, term: TermId, path: &[Step]) -> TermId {
        if t.op(term).is_literal() {
            return term;
        } else if let Some(&known) = self.parts.get(&(term, path.to_vec())) {
            return known;
        }
        let found = deep(|| self.find(t, term, path)).unwrap_or_else(|| self.leaf(t, term, path));
        self.parts.insert((term, path.to_vec()), found);
        found
    }

    fn below(&mut self, t: &mut Terms, term: TermId, step: Step, path: &[Step]) -> TermId {
        self.part(t, term, &[&[step], path].concat())
    }

    pub(super) fn length(&mut self, t: &mut Terms, sequence: TermId) -> TermId {
        self.part(t, sequence, &[Step::Length])
    }

    fn find(&mut self, t: &mut Terms, term: TermId, path: &[Step]) -> Option<TermId> {
        let (op, sort, args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        Some(match (op, &args[..], path) {
            (Op::Ite, &[test, yes, no], _) => {
                let (test, yes) = (self.ground(t, test), self.part(t, yes, path));
                let no = self.part(t, no, path);
                t.ite(test, yes, no)
            }
            (Op::Select | Op::VecGet, &[whole, at], _) => {
                let at = self.ground(t, at);
                self.below(t, whole, Step::At(at), path)
            }
            (Op::Field(_, at), &[record], _) if is_record(t, t.sort(record)) => {
                self.below(t, record, Step::Field(at), path)
            }
            (Op::Construct(_), _, &[Step::Field(at), ref rest @ ..]) => {
                self.part(t, *args.get(at as usize)?, rest)
            }
            (Op::Store, &[below, written, cell], &[Step::At(at), ref rest @ ..]) => {
                let (written, new) = (self.ground(t, written), self.part(t, cell, rest));
                let (is_written, old) = (t.eq(at, written), self.part(t, below, path));
                t.ite(is_written, new, old)
            }
            (Op::ConstArray, &[cell], [_, rest @ ..]) => self.part(t, cell, rest),
            (Op::Lambda, &[x, body], &[Step::At(at), ref rest @ ..]) => {
                let cell = t.substitute(body, &[(x, at)]);
                self.part(t, cell, rest)
            }
            (.., [_, ..]) if t.is_sequence(sort) => self.of_sequence(t, term, path)?,
            (.., &[Step::At(x)]) => self.held(t, term, x)?,
            (.., []) => self.whole(t, term)?,
            _ => return None,
        })
    }

    /// A term that no rule takes apart, with its arguments.
    fn leaf(&mut self, t: &mut Terms, term: TermId, mut path: &[Step]) -> TermId {
        let (op, mut sort) = (t.op(term), t.sort(term));
        let mut value = if op.binds() {
            self.named(t, term, |_, _| Vec::new())
        } else {
            let args = t.args(term).to_vec().into_iter();
            let args = Vec::from_iter(args.map(|arg| self.ground(t, arg)));
            let compares = matches!(op, Op::Le | Op::Lt);
            let is_numeric = || matches!(t.sort(args[0]), SortId::INT | SortId::REAL);
            if is_plain_operator(op) && op < Op::Select && (!compares || is_numeric()) {
                t.simplify(op, &args, sort)
            } else {
                let sorts = args.iter().map(|&arg| t.sort(arg)).chain([sort]).collect();
                self.apply(t, Key::Operator(op, sorts), &args, sort).0
            }
        };
        while let &[step @ Step::Field(at), ref rest @ ..] = path {
            (sort, path) = (sort_after(t, sort, step), rest);
            value = t.simplify(Op::Field(0, at), &[value], sort);
        }
        if path.is_empty() {
            return value;
        }
        let is_constant = matches!(t.op(value), Op::App(_)) && t.args(value).is_empty();
        let (mut args, mut shape) = (Vec::from_iter((!is_constant).then_some(value)), Vec::new());
        let mut is_natural = false;
        for &step in path {
            is_natural = step == Step::Length || matches!(t.kind(sort), SortKind::Bag(_));
            sort = sort_after(t, sort, step);
            shape.push(if let Step::At(at) = step {
                args.push(at);
                Step::At(TermId::TRUE)
            } else {
                step
            });
        }
        let key = Key::Part(is_constant.then_some(value), t.sort(value), shape);
        let (part, is_new) = self.apply(t, key, &args, sort);
        if is_new && is_natural {
            let parameters = Vec::from_iter(args.iter().map(|&arg| t.fresh_variable(t.sort(arg))));
            let any = t.make(t.op(part), &parameters, sort);
            let lemmas = vec![t.le(TermId::ZERO, any)];
            self.give_role(t, part, Role::Defined { parameters, lemmas });
        }
        part
    }

    /// Whether a set has an element, or how often a bag has.
    fn held(&mut self, t: &mut Terms, collection: TermId, x: TermId) -> Option<TermId> {
        let (op, args) = (t.op(collection), t.args(collection).to_vec());
        let is_set = t.is_set(collection);
        let mut count = |t: &mut Terms, of: TermId| {
            let count = count_of(t, of, x);
            self.ground(t, count)
        };
        let held = match (op, &args[..]) {
            (Op::Empty, _) => TermId::ZERO,
            (Op::Union | Op::Inter | Op::Minus, [first, rest @ ..]) if is_set => {
                let mut parts = vec![self.part(t, *first, &[Step::At(x)])];
                for &other in rest {
                    let has = self.part(t, other, &[Step::At(x)]);
                    parts.push(if op == Op::Minus { t.not(has) } else { has });
                }
                return Some(if op == Op::Union { t.or(&parts) } else { t.and(&parts) });
            }
            (
                Op::Union | Op::Inter | Op::Minus | Op::UnionDisjoint | Op::Remove,
                [first, rest @ ..],
            ) => {
                let first = count(t, *first);
                rest.iter().fold(first, |a, &other| {
                    let b = count(t, other);
                    let (shared, both) = (lesser_count(t, a, b), t.sum(&[a, b]));
                    let lacks = t.le(b, TermId::ZERO);
                    match op {
                        Op::Union => t.minus(both, shared),
                        Op::Inter => shared,
                        Op::Minus => t.minus(a, shared),
                        Op::Remove => t.when(lacks, a),
                        _ => both,
                    }
                })
            }
            (Op::Support, &[of]) => {
                let count = count(t, of);
                lesser_count(t, count, TermId::ONE)
            }
            (Op::Filter, &[test, of]) => {
                let (count, passes) = (count(t, of), self.part(t, test, &[Step::At(x)]));
                t.when(passes, count)
            }
            (Op::Singleton | Op::Copies, &[element, ref copies @ ..])
                if t.sort(element) == t.sort(x) =>
            {
                let copies = self.ground(t, copies.first().copied().unwrap_or(TermId::ONE));
                let (element, copies) =
                    (self.ground(t, element), t.greater_of(TermId::ZERO, copies));
                let is_it = t.eq(x, element);
                t.when(is_it, copies)
            }
            (Op::Range, &[lo, last]) => {
                let hi = t.offset(last, 1);
                let inside = t.within(lo, x, hi);
                return Some(self.ground(t, inside));
            }
            (Op::ArrayIndices, &[test, lo, hi]) => {
                let both = [t.within(lo, x, hi), t.select(test, x)];
                let both = t.and(&both);
                return Some(self.ground(t, both));
            }
            (Op::ArrayBagOf, &[array, lo, hi]) => {
                let k = t.variable(SortId::INT, &[collection, x]);
                let cell = t.select(array, k);
                let is_it = t.eq(cell, x);
                let one = t.indicator(is_it);
                self.total_of(t, k, one, Some([lo, hi]), Ask::Sum)
            }
            (Op::VecBagOf, &[cells]) if t.is_sequence(t.sort(cells)) => {
                let cell = t.variable(t.sort(x), &[collection, x]);
                let is_it = t.eq(cell, x);
                let one = t.indicator(is_it);
                self.tally(t, cells, cell, one)
            }
            _ => return None,
        };
        if !is_set {
            return Some(held);
        }
        Some(match t.as_guarded(held) {
            Some((test, TermId::ONE)) => test,
            _ => t.le(TermId::ONE, held),
        })
    }

    /// The first cell of an `extract` in its sequence, and the end.
    pub(super) fn extent(&mut self, t: &mut Terms, [of, start, most]: [TermId; 3]) -> [TermId; 2] {
        let (start, most, length) =
            (self.ground(t, start), self.ground(t, most), self.length(t, of));
        let (end, is_inside) = (t.sum(&[start, most]), t.le(TermId::ZERO, start));
        let end = t.lesser_of(end, length);
        [start, t.ite(is_inside, end, start)]
    }

    fn of_sequence(&mut self, t: &mut Terms, sequence: TermId, path: &[Step]) -> Option<TermId> {
        let args = t.args(sequence).to_vec();
        let (&step, rest) = path.split_first()?;
        Some(match (t.op(sequence), &args[..], step) {
            (Op::SeqEmpty, _, Step::Length) => TermId::ZERO,
            (Op::SeqUnit, _, Step::Length) => TermId::ONE,
            (Op::SeqUnit, &[cell], _) => self.part(t, cell, rest),
            (Op::SeqConcat, _, Step::Length) => {
                let lengths = Vec::from_iter(args.iter().map(|&own| self.length(t, own)));
                t.sum(&lengths)
            }
            (Op::SeqConcat, _, Step::At(mut at)) => {
                let mut cases = Vec::new();
                for &piece in &args {
                    let length = self.length(t, piece);
                    cases.push((t.lt(at, length), self.below(t, piece, Step::At(at), rest)));
                    at = t.minus(at, length);
                }
                let last = cases.pop()?.1;
                cases.into_iter().rfold(last, |later, (is_here, cell)| t.ite(is_here, cell, later))
            }
            (Op::SeqExtract, &[of, start, most], _) => {
                match (self.extent(t, [of, start, most]), step) {
                    ([start, _], Step::At(at)) => {
                        let at = t.sum(&[start, at]);
                        self.below(t, of, Step::At(at), rest)
                    }
                    ([start, end], _) => t.length(start, end),
                }
            }
            (Op::SeqRev | Op::SeqUpdate, &[of, ..], Step::Length) => self.length(t, of),
            (Op::SeqRev, &[of], Step::At(at)) => {
                let (length, after) = (self.length(t, of), t.offset(at, 1));
                let at = t.minus(length, after);
                self.below(t, of, Step::At(at), rest)
            }
            (Op::SeqUpdate, &[of, start, cells], Step::At(at)) => {
                let (start, count) = (self.ground(t, start), self.length(t, cells));
                let place = t.minus(at, start);
                let tests = [t.le(TermId::ZERO, start), t.within(TermId::ZERO, place, count)];
                let (new, old) =
                    (self.below(t, cells, Step::At(place), rest), self.part(t, of, path));
                let is_written = t.and(&tests);
                t.ite(is_written, new, old)
            }
            _ => return None,
        })
    }

    /// A term by itself.
    fn whole(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let args = t.args(term).to_vec();
        let same = match (t.op(term), &args[..]) {
            (Op::Forall | Op::Exists, [bound @ .., body]) => {
                return Some(
                    self.named(t, term, |t, name| quantified(t, term, name, bound, *body)),
                );
            }
            (Op::ArrayMin | Op::ArrayMax | Op::Min | Op::Max | Op::Choose, _)
                if t.sort(term) != SortId::REAL =>
            {
                return Some(self.named(t, term, |t, name| chosen(t, term, name)));
            }
            (Op::VecLen, &[of]) if t.is_sequence(t.sort(of)) => return Some(self.length(t, of)),
            (Op::Member | Op::Count, &[x, of]) if t.sort(x) == t.signature_of(of).0 => {
                let x = self.ground(t, x);
                let cell = self.part(t, of, &[Step::At(x)]);
                return Some(match (t.sort(cell), t.sort(term)) {
                    (SortId::INT, SortId::BOOL) => t.le(TermId::ONE, cell),
                    (SortId::BOOL, SortId::INT) => t.indicator(cell),
                    _ => cell,
                });
            }
            (Op::Eq, &[a, b]) => equality(t, a, b)?,
            (Op::Subset, &[a, b]) => {
                let (x, count) = any_element(t, a, &args);
                let other = count_of(t, b, x);
                let fits = t.le(count, other);
                for_all(t, x, fits)
            }
            (Op::IsEmpty | Op::All | Op::Some, [test @ .., of]) => {
                let ((x, count), is_some) = (any_element(t, *of, &args), t.op(term) == Op::Some);
                let passes = test.first().map_or(TermId::FALSE, |&test| t.select(test, x));
                let ways =
                    [t.le(count, TermId::ZERO), if is_some { t.not(passes) } else { passes }];
                let body = t.or(&ways);
                let all = for_all(t, x, body);
                if is_some { t.not(all) } else { all }
            }
            _ if is_record(t, t.sort(term)) && !matches!(t.op(term), Op::Var(_)) => {
                let count = t.field_sorts(t.sort(term), 0)?.len() as u32;
                let parts =
                    Vec::from_iter((0..count).map(|at| self.part(t, term, &[Step::Field(at)])));
                return Some(t.make(Op::Construct(0), &parts, t.sort(term)));
            }
            _ => return self.total(t, term),
        };
        Some(self.ground(t, same))
    }
}

/// Of records and collections, part by part.
fn equality(t: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    if is_record(t, t.sort(a)) {
        let pairs = fields(t, a).into_iter().zip(fields(t, b));
        let same = Vec::from_iter(pairs.map(|(a, b)| t.eq(a, b)));
        return Some(t.and(&same));
    }
    let x = t.variable(t.index_and_cell(t.sort(a))?.0, &[a, b]);
    if !t.is_sequence(t.sort(a)) {
        let (a, b) = (cell_of(t, a, x)?, cell_of(t, b, x)?);
        let same = t.eq(a, b);
        return Some(for_all(t, x, same));
    }
    let [length, other] = [a, b].map(|own| t.make(Op::VecLen, &[own], SortId::INT));
    let [a, b] = [a, b].map(|own| t.make(Op::VecGet, &[own, x], t.signature_of(own).1));
    let (inside, same) = (t.within(TermId::ZERO, x, length), t.eq(a, b));
    let body = t.implies(inside, same);
    let both = [t.eq(length, other), for_all(t, x, body)];
    Some(t.and(&both))
}

/// What the truth of a quantifier says of all values, and its falsehood of some witnesses.
fn quantified(
    t: &mut Terms,
    term: TermId,
    name: TermId,
    bound: &[TermId],
    body: TermId,
) -> Vec<TermId> {
    if bound.iter().any(|&x| t.index_and_cell(t.sort(x)).is_some()) {
        return Vec::new();
    }
    let (all, body) =
        if t.op(term) == Op::Forall { (name, body) } else { (t.not(name), t.not(body)) };
    let parameters = t.free(term).to_vec();
    let sorts = Vec::from_iter(parameters.iter().map(|&own| t.sort(own)));
    let witnesses = Vec::from_iter(bound.iter().map(|&x| {
        let witness = t.fresh_function("witness", &sorts, t.sort(x));
        (x, t.app(witness, &parameters))
    }));
    let instance = t.substitute(body, &witnesses);
    vec![t.implies(all, body), t.implies(instance, all)]
}

/// That an extreme or a chosen element is one of the values, and bounds them if it should.
fn chosen(t: &mut Terms, term: TermId, name: TermId) -> Vec<TermId> {
    let (x, has, value, parts);
    if let &[array, lo, hi] = t.args(term) {
        x = t.variable(SortId::INT, &[term]);
        (has, value) = (t.within(lo, x, hi), t.select(array, x));
        parts = [has, t.eq(value, name)];
    } else {
        let (of, count) = (t.args(term)[0], any_element(t, t.args(term)[0], &[term]));
        (x, has, value) = (count.0, t.le(TermId::ONE, count.1), count.0);
        let own = count_of(t, of, name);
        parts = [t.le(TermId::ONE, own), TermId::TRUE];
    }
    let is_it = t.and(&parts);
    let found = t.make(Op::Exists, &[x, is_it], SortId::BOOL);
    let bounded = match t.op(term) {
        Op::ArrayMin | Op::Min => t.le(name, value),
        Op::ArrayMax | Op::Max => t.le(value, name),
        _ => TermId::TRUE,
    };
    let both = t.and(&[found, bounded]);
    let mut lemmas = vec![t.implies(has, both)];
    if let &[_, lo, _] = t.args(term) {
        lemmas.push(t.substitute(lemmas[0], &[(x, lo)]));
    }
    lemmas
}
