//! Values as terms of the input language, so that a printed model reads back. A long run becomes a
//! range or a `lambda`, and a large count a chain of doublings, so the term is as small as the value.

use dashu_int::ops::BitTest;

use super::branches::Branches;
use super::datum::{BOTTOM, Datum, FINITE, ILL_SORTED, LEAF, Tag};
use super::evaluator::{Args, Evaluator, Outcome};
use super::export::{FEW_CELLS, too_large};
use super::linear::Linear;
use super::sweep::BRIEF;
use super::table::{Pattern, Span, Table};
use super::tabulate::Sparse;
use crate::model::{Meaning, literal};
use crate::term::{Int, Map, Op, OrderedSet, SortId, SortKind, TermId, deep};

/// No term repeats a path, so a pumped one is written out, up to this length.
const MAX_PATH: usize = 1 << 20;

struct Writer<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    done: Map<(Datum, SortId), TermId>,
    substituted: Map<TermId, TermId>,
}

impl<'a> Evaluator<'a> {
    fn writer(&mut self) -> Writer<'_, 'a> {
        Writer { evaluator: self, done: Map::default(), substituted: Map::default() }
    }

    pub(super) fn express(&mut self, datum: &Datum, sort: SortId) -> Outcome<TermId> {
        self.writer().term(datum, sort)
    }

    /// An array as a `Lambda` term.
    pub(super) fn lambda(&mut self, array: &Datum, sort: SortId) -> Outcome<TermId> {
        let term = self.express(array, sort)?;
        if self.terms.op(term) == Op::Lambda {
            return Ok(term);
        }
        let (index, cell) = self.terms.index_and_cell(sort).ok_or(ILL_SORTED)?;
        let key = self.terms.edit()?.fresh_variable(index);
        let body = self.make(Op::Select, &[term, key], cell)?;
        self.make(Op::Lambda, &[key, body], sort)
    }
}

impl Writer<'_, '_> {
    fn make(&mut self, op: Op, args: &[TermId], sort: SortId) -> Outcome<TermId> {
        self.evaluator.make(op, args, sort)
    }

    fn int(&mut self, number: Int) -> Outcome<TermId> {
        self.evaluator.numeral(number, SortId::INT)
    }

    fn sort(&mut self, kind: SortKind) -> Outcome<SortId> {
        Ok(self.evaluator.terms.edit()?.intern_sort(kind))
    }

    fn lambda(
        &mut self,
        index: SortId,
        body: impl FnOnce(&mut Self, TermId) -> Outcome<TermId>,
    ) -> Outcome<TermId> {
        let variable = self.evaluator.terms.edit()?.fresh_variable(index);
        let body = body(self, variable)?;
        Ok(self.evaluator.terms.edit()?.lambda(&[variable], body))
    }

    fn term(&mut self, datum: &Datum, sort: SortId) -> Outcome<TermId> {
        if let Datum::Scalar(value) = datum {
            return Ok(literal(self.evaluator.terms.edit()?, value, sort));
        }
        let key = (datum.clone(), sort);
        if let Some(&known) = self.done.get(&key) {
            return Ok(known);
        }
        self.evaluator.tick();
        let term = deep(|| self.compound(datum, sort))?;
        self.done.insert(key, term);
        Ok(term)
    }

    fn compound(&mut self, datum: &Datum, sort: SortId) -> Outcome<TermId> {
        match (datum, self.evaluator.terms.kind(sort)) {
            (Datum::Closure(term, environment), _) => {
                let variables = Args::from_slice(self.evaluator.terms.free(*term));
                let (values, mut pairs) = (self.evaluator.record(*environment).fields, Vec::new());
                for (variable, value) in variables.into_iter().zip(values.iter()) {
                    pairs.push((variable, self.term(value, self.evaluator.terms.sort(variable))?));
                }
                let term = self.without_symbols(*term)?;
                let term = self.evaluator.terms.edit()?.substitute(term, &pairs);
                match self.evaluator.terms.kind(self.evaluator.terms.sort(term)) {
                    SortKind::Vec(cell) | SortKind::Seq(cell) => {
                        self.lambda(SortId::INT, |this, i| this.make(Op::VecGet, &[term, i], cell))
                    }
                    _ => Ok(term),
                }
            }
            (Datum::Table(table), SortKind::Array(_, cell)) => self.array(table, sort, cell),
            (Datum::Table(table), _) => self.bag(table, sort),
            (_, SortKind::Vec(cell)) => self.vector(datum, sort, cell),
            (_, SortKind::Seq(cell)) => self.sequence(datum, sort, cell),
            (_, kind) => self.constructed(datum, sort, kind),
        }
    }

    /// Puts the model's values in place of the declared symbols.
    fn without_symbols(&mut self, term: TermId) -> Outcome<TermId> {
        if let Some(&known) = self.substituted.get(&term) {
            return Ok(known);
        }
        let (op, sort) = (self.evaluator.terms.op(term), self.evaluator.terms.sort(term));
        let args = self.evaluator.args(term).into_iter().map(|a| deep(|| self.without_symbols(a)));
        let args = args.collect::<Outcome<Args>>()?;
        let result = match op {
            Op::App(symbol) if self.evaluator.is_defined(symbol) => self.make(op, &args, sort)?,
            Op::App(symbol) => match self.evaluator.model.symbols.get(&symbol) {
                Some(Meaning::Term(definition)) if args.is_empty() => {
                    deep(|| self.without_symbols(*definition))?
                }
                _ => {
                    let mut sorts = vec![sort];
                    for &arg in args.iter().rev() {
                        let (index, cell) =
                            (self.evaluator.terms.sort(arg), sorts[sorts.len() - 1]);
                        sorts.push(self.sort(SortKind::Array(index, cell))?);
                    }
                    let function = self.evaluator.meaning(symbol)?;
                    let function = self.term(&function, sorts[args.len()])?;
                    let mut reads = args.iter().zip(sorts[..args.len()].iter().rev());
                    reads.try_fold(function, |f, (&arg, &cell)| {
                        self.make(Op::Select, &[f, arg], cell)
                    })?
                }
            },
            Op::Universe => self.evaluator.eval(term).and_then(|set| self.term(&set, sort))?,
            _ => self.make(op, &args, sort)?,
        };
        self.substituted.insert(term, result);
        Ok(result)
    }

    fn constructed(&mut self, datum: &Datum, sort: SortId, kind: SortKind) -> Outcome<TermId> {
        let record = self.evaluator.open(datum)?;
        if let (Some(pump), SortKind::Tree(label)) = (self.evaluator.pump(&record)?, kind) {
            let steps = usize::try_from(&pump.steps).ok().filter(|&steps| steps <= MAX_PATH);
            let steps = steps.ok_or_else(|| too_large("a tree is more than 1048576 nodes deep"))?;
            let mut tree = self.term(&pump.below, sort)?;
            for turn in (0..steps).rev().map(|depth| pump.turn(depth)) {
                let mut args =
                    [self.term(turn.label, label)?, self.term(turn.sibling, sort)?, tree];
                if turn.descends_left {
                    args.swap(1, 2);
                }
                tree = self.make(Op::TreeNode, &args, sort)?;
            }
            return Ok(tree);
        }
        let Tag::Constructor(constructor) = record.tag else { return Err(ILL_SORTED) };
        let op = match (kind, record.tag) {
            (SortKind::ExtInt, BOTTOM) => Op::ExtBottom,
            (SortKind::ExtInt, FINITE) => Op::ExtFinite,
            (SortKind::ExtInt, _) => Op::ExtTop,
            (SortKind::Tree(_), LEAF) => Op::TreeEmpty,
            (SortKind::Tree(_), _) => Op::TreeNode,
            _ => Op::Construct(constructor),
        };
        let fields = record.fields.iter().zip(self.evaluator.field_sorts(sort, constructor));
        let args = fields.map(|(field, sort)| self.term(field, sort)).collect::<Outcome<Args>>()?;
        self.make(op, &args, sort)
    }

    fn vector(&mut self, datum: &Datum, sort: SortId, cell: SortId) -> Outcome<TermId> {
        let vector = self.evaluator.vector(datum)?;
        let (fst, end) = (vector.fst.constant, vector.end.constant);
        let array = self.sort(SortKind::Array(SortId::INT, cell))?;
        let (op, cells) = match &vector.cells {
            _ if end <= fst => {
                let default = self.evaluator.default_of(cell)?;
                (Op::VecConst, self.term(&default, cell)?)
            }
            Datum::Table(table) => {
                let spans = table.runs().spans(Some(&fst), Some(&end));
                let background = self.evaluator.background(&spans)?;
                match self.evaluator.exceptions(&spans, &background, FEW_CELLS + 2 * spans.len())? {
                    Some(points) if points.is_empty() => {
                        (Op::VecConst, self.term(&background, cell)?)
                    }
                    Some(points) => {
                        (Op::VecOfArray, self.stores(Sparse { background, points }, array)?)
                    }
                    None => {
                        (Op::VecOfArray, self.lambda(SortId::INT, |w, i| w.cell(&spans, i, cell))?)
                    }
                }
            }
            closure => (Op::VecOfArray, self.term(closure, array)?),
        };
        let args = [cells, self.int(fst)?, self.int(end)?];
        self.make(op, &args, sort)
    }

    /// Cell by cell, unless there are long runs.
    fn sequence(&mut self, datum: &Datum, sort: SortId, cell: SortId) -> Outcome<TermId> {
        let sequence = self.evaluator.vector(datum)?;
        let runs = match &sequence.cells {
            Datum::Table(table) => table.runs().len(),
            _ => 0,
        };
        let length = usize::try_from(&sequence.end.constant).ok();
        let Some(length) = length.filter(|&length| length <= FEW_CELLS + 2 * runs) else {
            let vector = self.sort(SortKind::Vec(cell))?;
            let vector = self.vector(datum, vector, cell)?;
            let mut args = self.evaluator.args(vector);
            if self.evaluator.terms.op(vector) == Op::VecConst {
                let array = self.sort(SortKind::Array(SortId::INT, cell))?;
                args[0] = self.make(Op::ConstArray, &args[..1], array)?;
            }
            return self.make(Op::SeqOfArray, &args, sort);
        };
        let mut units = Vec::new();
        for index in 0..length {
            let held = self.evaluator.read(&sequence.cells, &Datum::int(index))?;
            let held = self.term(&held, cell)?;
            units.push(self.make(Op::SeqUnit, &[held], sort)?);
        }
        match units[..] {
            [] => self.make(Op::SeqEmpty, &[], sort),
            [only] => Ok(only),
            _ => self.make(Op::SeqConcat, &units, sort),
        }
    }

    fn cell(&mut self, spans: &[Span], position: TermId, sort: SortId) -> Outcome<TermId> {
        let branches = self.evaluator.branches(spans, position)?;
        self.leaves(&branches, sort)
    }

    fn leaves(&mut self, branches: &Branches, sort: SortId) -> Outcome<TermId> {
        match branches {
            Branches::Cell(cell) => self.term(cell, sort),
            Branches::Ranked(rank, SortId::INT) => Ok(*rank),
            Branches::Ranked(rank, _) => self.make(Op::Nth, &[*rank], sort),
            Branches::Ite(test, sides) => {
                let (then, otherwise) =
                    (self.leaves(&sides[0], sort)?, self.leaves(&sides[1], sort)?);
                self.evaluator.ite(*test, then, otherwise)
            }
        }
    }

    fn stores(&mut self, Sparse { background, points }: Sparse, sort: SortId) -> Outcome<TermId> {
        let (_, cell) = self.evaluator.terms.index_and_cell(sort).ok_or(ILL_SORTED)?;
        let background = self.term(&background, cell)?;
        let constant = self.make(Op::ConstArray, &[background], sort)?;
        self.store_all(constant, &points)
    }

    fn store_all(&mut self, array: TermId, points: &[(Int, Datum)]) -> Outcome<TermId> {
        let sort = self.evaluator.terms.sort(array);
        let (index, cell) = self.evaluator.terms.index_and_cell(sort).ok_or(ILL_SORTED)?;
        points.iter().try_fold(array, |array, (position, held)| {
            let args = [array, self.key(position, index)?, self.term(held, cell)?];
            self.make(Op::Store, &args, sort)
        })
    }

    fn key(&mut self, position: &Int, index: SortId) -> Outcome<TermId> {
        self.evaluator.nth(index, position).and_then(|key| self.term(&key, index))
    }

    fn array(&mut self, table: &Table, sort: SortId, cell: SortId) -> Outcome<TermId> {
        if let Some(sparse) = self.evaluator.sparse(table, FEW_CELLS)? {
            return self.stores(sparse, sort);
        }
        let (index, spans) = (table.index(), self.evaluator.spans(table));
        if matches!(self.evaluator.terms.kind(index), SortKind::Int | SortKind::BitVec(_)) {
            return self.lambda(index, |this, key| this.cell(&spans, key, cell));
        }
        let (unranked, mut ranked) = self.evaluator.split_at_ranks(&spans, index);
        let endless = ranked.pop_if(|last| last.end.is_none());
        let irregular = || too_large("an array over a sort without order is irregular for ever");
        let constant = |span: &Span| span.pattern.constant().cloned().ok_or_else(irregular);
        let beyond = endless.as_ref().map(constant).transpose()?;
        let background = unranked.first().map(constant).transpose()?.or(beyond.clone());
        let count = ranked.last().and_then(|last| last.end.clone()).unwrap_or_default();
        let count = self.int(count)?;
        let array = self.lambda(index, |this, key| {
            let is_key = |this: &mut Self, rank| {
                let ranked = this.make(Op::Nth, &[rank], index)?;
                this.make(Op::Eq, &[ranked, key], SortId::BOOL)
            };
            // The language has no operator for a rank, but a sum over all candidates finds it.
            let successor = this.lambda(SortId::INT, |this, rank| {
                let (found, next) =
                    (is_key(this, rank)?, this.evaluator.with_constant(Op::Add, rank, Int::ONE)?);
                this.evaluator.ite(found, next, TermId::ZERO)
            })?;
            let successor =
                this.make(Op::ArraySum, &[successor, TermId::ZERO, count], SortId::INT)?;
            let rank = this.evaluator.with_constant(Op::Add, successor, Int::NEG_ONE)?;
            let Some(background) = &background else { return this.cell(&ranked, rank, cell) };
            let mut rest = this.term(background, cell)?;
            if let Some(beyond) = &beyond {
                let candidate = this.evaluator.terms.edit()?.fresh_variable(SortId::INT);
                let (found, beyond) = (is_key(this, candidate)?, this.term(beyond, cell)?);
                let natural = this.make(Op::Le, &[TermId::ZERO, candidate], SortId::BOOL)?;
                let both = this.make(Op::And, &[natural, found], SortId::BOOL)?;
                let has_rank = this.make(Op::Exists, &[candidate, both], SortId::BOOL)?;
                rest = this.evaluator.ite(has_rank, beyond, rest)?;
            }
            if ranked.is_empty() {
                return Ok(rest);
            }
            let (missing, held) =
                (this.evaluator.below(rank, Int::ZERO)?, this.cell(&ranked, rank, cell)?);
            this.evaluator.ite(missing, rest, held)
        })?;
        let Some(background) = background else { return Ok(array) };
        let points = self.evaluator.exceptions(&unranked, &background, usize::MAX)?;
        self.store_all(array, &points.ok_or_else(irregular)?)
    }

    fn bag(&mut self, table: &Table, sort: SortId) -> Outcome<TermId> {
        let (index, mut parts) = (table.index(), Vec::new());
        let is_set = matches!(self.evaluator.terms.kind(sort), SortKind::Set(_));
        let absent = self.evaluator.cell_for(Linear::default(), sort)?;
        let spans = self.evaluator.spans(table);
        let (unranked, ranked) = self.evaluator.split_at_ranks(&spans, index);
        let listed = unranked.iter().map(|span| (span, usize::MAX));
        let limit = |span: &Span| if span.pattern.has_ramp() { BRIEF } else { FEW_CELLS };
        for (span, limit) in listed.chain(ranked.iter().map(|span| (span, limit(span)))) {
            let one = std::slice::from_ref(span);
            let Some(points) = self.evaluator.exceptions(one, &absent, limit)? else {
                self.long_run(span, index, sort, &mut parts)?;
                continue;
            };
            for (position, count) in points {
                let element = self.key(&position, index)?;
                parts.push(if is_set {
                    self.make(Op::Singleton, &[element], sort)?
                } else {
                    let count = self.term(&count, SortId::INT)?;
                    self.make(Op::Copies, &[element, count], sort)?
                });
            }
        }
        match parts[..] {
            [] => self.make(Op::Empty, &[], sort),
            [only] => Ok(only),
            _ => self.make(if is_set { Op::Union } else { Op::UnionDisjoint }, &parts, sort),
        }
    }

    /// Adds a part for each count that occurs in a span.
    fn long_run(
        &mut self,
        span: &Span,
        index: SortId,
        sort: SortId,
        parts: &mut Vec<TermId>,
    ) -> Outcome<()> {
        let (Some(start), Some(end), false) = (&span.start, &span.end, span.pattern.has_ramp())
        else {
            return Err(too_large("a bag has more than 4096 different counts in a row"));
        };
        let (integers, set) =
            (self.sort(SortKind::Set(SortId::INT))?, self.sort(SortKind::Set(index))?);
        let bounds = [self.int(start.clone())?, self.int(end - 1u8)?];
        let range = self.make(Op::Range, &bounds, integers)?;
        for cell in span.pattern.cells().iter().collect::<OrderedSet<_>>() {
            let (count, mut members) = (cell.number()?.constant, range);
            if count.is_zero() {
                continue;
            }
            if let Pattern::Cycle(cells) = span.pattern {
                let pattern = &Pattern::of(cells.iter().map(|c| Datum::bool(c == cell)).collect());
                let marked = [Span { start: None, end: None, pattern }];
                let test =
                    self.lambda(SortId::INT, |this, i| this.cell(&marked, i, SortId::BOOL))?;
                members = self.make(Op::Filter, &[test, members], integers)?;
            }
            if index != SortId::INT {
                let nth =
                    self.lambda(SortId::INT, |this, rank| this.make(Op::Nth, &[rank], index))?;
                members = self.make(Op::Image, &[nth, members], set)?;
            }
            let once =
                if sort == set { members } else { self.make(Op::Support, &[members], sort)? };
            let mut copies = once;
            for bit in (0..count.bit_len() - 1).rev() {
                let summands = [copies, copies, once];
                copies = self.make(
                    Op::UnionDisjoint,
                    &summands[..2 + usize::from(count.bit(bit))],
                    sort,
                )?;
            }
            parts.push(copies);
        }
        Ok(())
    }
}
