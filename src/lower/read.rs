//! Reads, pushed through the operators that build composite values until they reach a leaf.

use super::Lowering;
use super::names::{Key, Owner, Path, Step, is_composite};
use super::support::is_known_sort;
use crate::laws::Kind;
use crate::rewrite::Input;
use crate::term::{Op, SortId, SortKind, SymbolId, TermId, Terms, deep};
use crate::tuning::MOST_WRITES_SKIPPED;

/// The part of an input term, or of a handle, that lies at a path.
#[derive(Clone, Debug)]
pub struct View {
    pub term: TermId,
    pub path: Path,
    pub sort: SortId,
}

impl View {
    pub fn of(t: &Terms, term: TermId) -> View {
        View { term, path: Path::new(), sort: t.sort(term) }
    }

    pub fn cell(&self, t: &Terms, index: TermId) -> View {
        let mut path = self.path.clone();
        path.push(Step::At(index));
        View {
            term: self.term,
            path,
            sort: t.index_and_cell(self.sort).map_or(self.sort, |(_, cell)| cell),
        }
    }

    /// Whether it is a kernel term or a cell of a kernel `lambda`, and so a key already.
    fn is_lowered(&self, t: &Terms) -> bool {
        let (mut term, mut reads) = (self.term, self.path.len());
        while t.op(term) == Op::Select {
            (term, reads) = (t.args(term)[0], reads + 1);
        }
        let (Op::Lowered, &[kernel]) = (t.op(term), t.args(term)) else { return false };
        let body = |&lambda: &TermId| (t.op(lambda) == Op::Lambda).then(|| t.args(lambda)[1]);
        std::iter::successors(Some(kernel), body).count() == reads + 1
    }

    /// The terms whose free variables a new binder must avoid.
    pub fn context(&self) -> Vec<TermId> {
        indices(&self.path).chain([self.term]).collect()
    }
}

fn indices(path: &[Step]) -> impl Iterator<Item = TermId> {
    path.iter().filter_map(|step| if let Step::At(index) = step { Some(*index) } else { None })
}

/// The input term for one step into a collection.
fn as_input(t: &mut Terms, whole: TermId, step: Step) -> Option<TermId> {
    let index = if let Step::At(index) = step { Some(Input::of_kernel(t, index).0) } else { None };
    Some(match (t.kind(t.sort(whole)), step) {
        (SortKind::Set(_), _) => t.make(Op::Member, &[index?, whole], SortId::BOOL),
        (SortKind::Bag(_), _) => t.make(Op::Count, &[index?, whole], SortId::INT),
        (SortKind::Array(..), _) => t.select(whole, index?),
        (SortKind::Vec(_), Step::Fst) => t.make(Op::VecFst, &[whole], SortId::INT),
        (SortKind::Vec(_), Step::End) => t.make(Op::VecEnd, &[whole], SortId::INT),
        _ => return None,
    })
}

/// The body of a `lambda` at its arguments, if one of them is a collection, which then needs no handle.
fn applied_to_collection(t: &mut Terms, mut term: TermId) -> Option<TermId> {
    let mut arguments = Vec::new();
    while let (Op::Select, &[function, argument]) = (t.op(term), t.args(term)) {
        arguments.push(argument);
        term = function;
    }
    (t.op(term) == Op::Lambda && arguments.iter().any(|&own| is_composite(t, t.sort(own))))
        .then_some(())?;
    Some(arguments.into_iter().rfold(term, |function, argument| {
        match (t.op(function), t.args(function)) {
            (Op::Lambda, &[variable, body]) => t.substitute(body, &[(variable, argument)]),
            _ => t.select(function, argument),
        }
    }))
}

/// A link in a long chain of writes. Naming the links keeps reads of the chain constant in size.
#[derive(Clone, Copy, Debug)]
pub struct Write {
    pub index: TermId,
    pub value: TermId,
    pub below: Below,
}

#[derive(Clone, Copy, Debug)]
pub enum Below {
    Array(SymbolId),
    Constant(TermId),
}

impl Write {
    /// The cell at `index`, in terms of the array below.
    pub fn unfold(self, t: &mut Terms, index: TermId) -> TermId {
        let below = match self.below {
            Below::Array(symbol) => t.app(symbol, &[index]),
            Below::Constant(value) => value,
        };
        let hit = t.eq(index, self.index);
        t.ite(hit, self.value, below)
    }
}

impl Lowering {
    /// The kernel term for the scalar at `path` below the input term `term`.
    pub(super) fn at(&mut self, t: &mut Terms, term: TermId, path: &[Step]) -> TermId {
        let key = (term, Path::from_slice(path));
        if let Some(&known) = self.lowered.get(&key) {
            return known;
        }
        let result = deep(|| self.push_read(t, term, path));
        self.lowered.insert(key, result);
        result
    }

    pub(super) fn part(&mut self, t: &mut Terms, view: &View, step: Step) -> TermId {
        self.at(t, view.term, &[&view.path[..], &[step]].concat())
    }

    pub(super) fn content(&mut self, t: &mut Terms, handle: TermId, path: &[Step]) -> TermId {
        match path {
            [] => handle,
            _ => self.names.read(t, Owner::Handle(t.sort(handle)), &[handle], t.sort(handle), path),
        }
    }

    fn kernel_part(&mut self, t: &mut Terms, mut term: TermId, mut path: &[Step]) -> TermId {
        let mut arguments = Vec::new();
        let lambda = term;
        while let (Op::Lambda, &[Step::At(index), ref rest @ ..]) = (t.op(term), path) {
            arguments.push(index);
            (term, path) = (t.args(term)[1], rest);
        }
        let value = t.beta(lambda, &arguments);
        self.content(t, value, path)
    }

    fn push_read(&mut self, t: &mut Terms, term: TermId, path: &[Step]) -> TermId {
        if let Some(other) = self.rewriting.step(t, term) {
            return self.at(t, other, path);
        }
        if let Some(part) = self.of_sequence(t, term, path) {
            return part;
        }
        let (op, sort, args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        match (op, &args[..], path) {
            _ if !is_known_sort(t, sort) => self.refuse(t, term, path),
            (Op::Lowered, &[kernel], _) => self.kernel_part(t, kernel, path),
            (Op::App(symbol), ..) => match self.rewriting.definitions.all().get(&symbol) {
                Some(&definition) => self.at(t, definition, path),
                None if t.symbol(symbol).is_kernel() => self.content(t, term, path),
                None => {
                    let keys: Vec<TermId> = args.iter().map(|&arg| self.key_of(t, arg)).collect();
                    match path {
                        [] => t.app(symbol, &keys),
                        _ => self.names.read(t, Owner::Symbol(symbol), &keys, sort, path),
                    }
                }
            },
            (Op::Ite, &[condition, yes, no], _) => match self.at(t, condition, &[]) {
                TermId::TRUE => self.at(t, yes, path),
                TermId::FALSE => self.at(t, no, path),
                condition => {
                    let (yes, no) = (self.at(t, yes, path), self.at(t, no, path));
                    t.ite(condition, yes, no)
                }
            },
            (Op::Select, ..) if let Some(body) = applied_to_collection(t, term) => {
                self.at(t, body, path)
            }
            (Op::Select, &[array, index], _) => {
                let index = self.key_of(t, index);
                self.at(t, array, &[&[Step::At(index)], path].concat())
            }
            (Op::VecGet, &[vector, index], _) => {
                let index = self.at(t, index, &[]);
                let (lo, hi) = self.bounds(t, vector);
                let inside = t.within(lo, index, hi);
                let inside = self.pruned(t, inside, &[]);
                let cell = self.at(t, vector, &[&[Step::At(index)], path].concat());
                let whole = self.rewriting.resolve(t, vector);
                let is_leaf = matches!(t.op(whole), Op::App(_) | Op::Var(_));
                if inside == TermId::TRUE || is_leaf && self.options.reads_plainly {
                    return cell;
                }
                let handle = self.handle_if_outside(t, vector, inside);
                let outside = self.names.unspecified(t, term, &[handle, index]);
                let outside = self.content(t, outside, path);
                t.ite(inside, cell, outside)
            }
            (_, _, []) => self.scalar(t, term),
            (Op::Store | Op::VecSet, &[below, index, value], &[Step::At(read), ref rest @ ..]) => {
                if let Some(Below::Array(link)) = self.chain(t, term) {
                    return self.read_link(t, link, read);
                }
                let index = self.key_of(t, index);
                let hit = t.eq(read, index);
                if hit == TermId::FALSE {
                    return self.at(t, below, path);
                }
                let value = self.at(t, value, rest);
                let below = if hit == TermId::TRUE { value } else { self.at(t, below, path) };
                t.ite(hit, value, below)
            }
            (Op::ConstArray | Op::VecConst, &[value, ..], &[Step::At(_), ref rest @ ..]) => {
                self.at(t, value, rest)
            }
            (Op::Lambda, &[variable, body], &[Step::At(index), ref rest @ ..]) => {
                let (mut variable, mut body) = (variable, body);
                if indices(rest).any(|later| t.mentions(later, variable)) {
                    let renamed = t.fresh_variable(t.sort(variable));
                    body = t.substitute(body, &[(variable, renamed)]);
                    variable = renamed;
                }
                let body = self.at(t, body, rest);
                t.instantiate(body, &[(variable, index)])
            }
            // A cell that is a collection is read where it lies, and needs no handle.
            (Op::VecMap, &[function, vector], [Step::At(_), ..])
                if let (Op::Lambda, &[cell, body]) = (t.op(function), t.args(function))
                    && is_composite(t, t.sort(cell)) =>
            {
                let index = t.fresh_variable(SortId::INT);
                let read = t.select(vector, index);
                let body = t.substitute(body, &[(cell, read)]);
                let cells = t.lambda(&[index], body);
                self.at(t, cells, path)
            }
            (Op::VecMap, &[function, vector], &[Step::At(index), ref rest @ ..]) => {
                let cell = self.key(t, &View::of(t, vector).cell(t, index));
                self.at(t, function, &[&[Step::At(cell)], rest].concat())
            }
            (Op::VecSlice | Op::VecOfArray, &[inner, ..], [Step::At(_), ..])
            | (Op::VecSet, &[inner, ..], _)
            | (Op::VecMap, &[_, inner], _) => self.at(t, inner, path),
            (Op::ExtBottom | Op::ExtTop | Op::ExtFinite | Op::Inf | Op::Sup, _, &[step]) => {
                self.extended_part(t, term, step)
            }
            (Op::Var(_) | Op::Numeral(_) | Op::Nth | Op::Field(..) | Op::Choose, ..) => {
                let handle = self.at(t, term, &[]);
                self.content(t, handle, path)
            }
            (_, _, &[Step::At(element)]) if matches!(t.kind(sort), SortKind::Set(_)) => {
                self.push_member(t, term, element)
            }
            (_, _, &[Step::At(element)]) if matches!(t.kind(sort), SortKind::Bag(_)) => {
                self.push_count(t, term, element)
            }
            _ => self.by_definition(t, term, path),
        }
    }

    /// An operator that has no case of its own here. A law defines a read of it, or the whole.
    pub(super) fn by_definition(&mut self, t: &mut Terms, term: TermId, path: &[Step]) -> TermId {
        if let Some((&step, rest)) = path.split_first()
            && let Some(read) = as_input(t, term, step)
            && let Some(meaning) = self.rewriting.by_law(t, Kind::Definition, read)
        {
            return self.at(t, meaning, rest);
        }
        match self.rewriting.by_law(t, Kind::Definition, term) {
            Some(meaning) => self.at(t, meaning, path),
            None => self.refuse(t, term, path),
        }
    }

    pub(super) fn bounds(&mut self, t: &mut Terms, vector: TermId) -> (TermId, TermId) {
        (self.at(t, vector, &[Step::Fst]), self.at(t, vector, &[Step::End]))
    }

    /// A read of a chain, taken past the writes that visibly do not matter to it.
    pub(super) fn read_link(&self, t: &mut Terms, mut link: SymbolId, index: TermId) -> TermId {
        for _ in 0..MOST_WRITES_SKIPPED {
            let Some(&write) = self.writes.get(&link) else { break };
            let rewrites_itself = |below: SymbolId| {
                t.op(write.value) == Op::App(below) && t.args(write.value) == [index]
            };
            match (t.visibly_equal(index, write.index), write.below) {
                (Some(true), _) => return write.value,
                (Some(false), Below::Constant(value)) => return value,
                (known, Below::Array(below)) if known.is_some() || rewrites_itself(below) => {
                    link = below
                }
                _ => break,
            }
        }
        t.app(link, &[index])
    }

    /// What a write on top of `array` falls through to, when chains are named and this is one.
    fn chain(&mut self, t: &mut Terms, array: TermId) -> Option<Below> {
        let array = self.rewriting.resolve(t, array);
        let (index_sort, cell) = t.index_and_cell(t.sort(array))?;
        let is_named = self.options.name_writes && self.traits.has_long_chains;
        if !is_named || !t.is_closed(array) || is_composite(t, cell) {
            return None;
        }
        if let Some(&known) = self.chains.get(&array) {
            return known;
        }
        let link = match (t.op(array), t.args(array)) {
            (Op::Store | Op::VecSet, &[below, index, value]) => {
                deep(|| self.chain(t, below)).map(|below| {
                    let write = Write {
                        index: self.key_of(t, index),
                        value: self.at(t, value, &[]),
                        below,
                    };
                    let link = self.names.symbol(t, Key::Cells(array), &[index_sort], cell);
                    self.writes.insert(link, write);
                    Below::Array(link)
                })
            }
            (Op::ConstArray, &[value]) => Some(Below::Constant(self.at(t, value, &[]))),
            (Op::App(_), []) => {
                let x = t.variable(index_sort, &[]);
                let read = self.at(t, array, &[Step::At(x)]);
                if let Op::App(leaf) = t.op(read) { Some(Below::Array(leaf)) } else { None }
            }
            _ => None,
        };
        self.chains.insert(array, link);
        link
    }

    pub(super) fn key_of(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let term = self.rewriting.definitions.resolve(t, term);
        self.key(t, &View::of(t, term))
    }

    /// A value as the engine sees it: a scalar, or a handle that holds it.
    pub(super) fn key(&mut self, t: &mut Terms, view: &View) -> TermId {
        let is_handle = match t.op(view.term) {
            Op::App(symbol) => t.symbol(symbol).is_kernel() && view.path.is_empty(),
            Op::Var(_) | Op::Field(..) | Op::Choose => view.path.is_empty(),
            _ => view.is_lowered(t),
        };
        if is_handle || !is_composite(t, view.sort) {
            return self.at(t, view.term, &view.path);
        }
        let handle = t.variable(view.sort, &view.context());
        let holds = self.equal(t, &View::of(t, handle), view);
        let choice = t.make(Op::Choice, &[handle, holds], view.sort);
        if view.path.is_empty() { self.noted(choice, "named", &[view.term]) } else { choice }
    }

    /// Extensional equality.
    pub fn equal(&mut self, t: &mut Terms, a: &View, b: &View) -> TermId {
        if a.is_lowered(t) && b.is_lowered(t) {
            let (a, b) = (self.key(t, a), self.key(t, b));
            return t.eq(a, b);
        }
        let same_part = |this: &mut Lowering, t: &mut Terms, step: Step| {
            let (a, b) = (this.part(t, a, step), this.part(t, b, step));
            t.eq(a, b)
        };
        if a.sort == SortId::EXT_INT {
            let [finite, top, number] =
                [Step::IsFinite, Step::IsTop, Step::Number].map(|s| same_part(self, t, s));
            let is_finite = self.part(t, a, Step::IsFinite);
            let alike = t.ite(is_finite, number, top);
            return t.and(&[finite, alike]);
        }
        if t.is_sequence(a.sort) {
            return self.equal_sequences(t, a, b);
        }
        let Some((index, _)) = t.index_and_cell(a.sort) else {
            let (a, b) = (self.at(t, a.term, &a.path), self.at(t, b.term, &b.path));
            return t.eq(a, b);
        };
        let x = t.variable(index, &[a.context(), b.context()].concat());
        let cells = deep(|| self.equal(t, &a.cell(t, x), &b.cell(t, x)));
        if !matches!(t.kind(a.sort), SortKind::Vec(_)) {
            return t.forall(&[x], cells);
        }
        let range = (self.part(t, a, Step::Fst), self.part(t, a, Step::End));
        let parts = [
            same_part(self, t, Step::Fst),
            same_part(self, t, Step::End),
            self.throughout(t, x, range, cells),
        ];
        t.and(&parts)
    }
}
