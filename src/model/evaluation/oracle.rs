//! The last resort for a formula that sweeping cannot settle: put the model's values into it, and
//! ask an engine about what is left.
//!
//! What is left mentions no set, bag or declared sort. Reads are pushed through the operators down to
//! tables, and a value of a sort that engines do not know stands as its position on the integer line.

use super::branches::Branches;
use super::datum::{Datum, Tag};
use super::evaluator::{Args, Evaluator, Halt, Outcome};
use super::sweep::BRIEF;
use super::table::Table;
use crate::budget::Reason;
use crate::model::{Value, literal};
use crate::term::{BvOp, Map, Op, Set, SortId, SortKind, TermId, Terms, deep};

/// The most values of its free variables for which a formula is sent to the oracle.
const MAX_INSTANCES: usize = 64;
pub const BEYOND: Halt =
    Halt::Stuck("a quantified formula is beyond both the evaluator and the engine");

/// Decides formulas for the evaluator.
pub trait Oracle {
    /// `formula` is over fresh constants only. It may have quantifiers and plain arrays, or be one
    /// positive `Op::Star` atom.
    fn satisfiable(&mut self, terms: &mut Terms, formula: TermId) -> Result<bool, Reason>;

    /// Values for `constants` that satisfy `formulas`, which may use the whole language; `None` if
    /// there are none. The evaluator checks the values.
    fn witness(
        &mut self,
        _terms: &mut Terms,
        _formulas: &[TermId],
        _constants: &[TermId],
    ) -> Result<Option<Vec<Value>>, Reason> {
        Err(BEYOND.reason())
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operand {
    Known(Datum),
    /// A term for the engine.
    Open(TermId),
}

/// A value in the input's terms, with its sort there.
pub type Key = (Operand, SortId);

pub struct Residue<'e, 'a> {
    pub evaluator: &'e mut Evaluator<'a>,
    scope: Vec<(TermId, Operand)>,
    /// For the current scope.
    done: Map<(TermId, Vec<Key>), TermId>,
}

impl Evaluator<'_> {
    /// Pins what varies, if that leads to few questions.
    pub(super) fn settle_for_oracle(&mut self, datum: &Datum) -> Outcome<Datum> {
        let effort = self.effort.replace(MAX_INSTANCES);
        let settled = self.settle(datum);
        self.effort = effort;
        settled
    }

    pub(super) fn consult(&mut self, formula: TermId) -> Outcome<bool> {
        self.oracle.as_ref().ok_or(BEYOND)?;
        let environment = self.environment(formula)?;
        let values: Outcome<Vec<_>> =
            environment.iter().map(|value| self.settle_for_oracle(value)).collect();
        let variables = self.terms.free(formula).iter().copied();
        let scope = variables.zip(values?.into_iter().map(Operand::Known)).collect();
        let mut residue = self.apart(|evaluator| {
            let (op, args) = (evaluator.terms.op(formula), evaluator.args(formula));
            let mut residue = Residue { evaluator, scope, done: Map::default() };
            if op == Op::Star { residue.star(&args) } else { residue.operator(formula, op, &args) }
        })?;
        let (terms, mut negated) = (self.terms.edit()?, false);
        if let (op @ (Op::Forall | Op::Exists), [variables @ .., body]) =
            (terms.op(residue), &terms.args(residue).to_vec()[..])
        {
            let witness = |&v: &TermId| (v, terms.fresh_constant("witness", terms.sort(v)));
            let witnesses: Vec<_> = variables.iter().map(witness).collect();
            (residue, negated) = (terms.substitute(*body, &witnesses), op == Op::Forall);
        }
        if negated {
            residue = terms.make(Op::Not, &[residue], SortId::BOOL);
        }
        match self.oracle.as_mut().ok_or(BEYOND)?.satisfiable(terms, residue) {
            Ok(satisfiable) => Ok(satisfiable != negated),
            Err(stop @ (Reason::Timeout | Reason::Memory | Reason::Cancelled)) => Err(stop.into()),
            Err(_) => Err(BEYOND),
        }
    }
}

/// Whether an engine gives a sort the values that it has here.
fn is_native(terms: &Terms, sort: SortId) -> bool {
    let (mut pending, mut seen) = (vec![sort], Set::default());
    while let Some(sort) = pending.pop() {
        match (terms.kind(sort), terms.datatype(sort)) {
            (SortKind::Bool | SortKind::Int | SortKind::Real | SortKind::BitVec(_), _) => {}
            (SortKind::Array(index, cell), _) => pending.extend([index, cell]),
            (_, Some(datatype)) if seen.insert(sort) => {
                pending
                    .extend(datatype.constructors.iter().flat_map(|c| &c.fields).map(|f| f.sort));
            }
            (_, Some(_)) => {}
            _ => return false,
        }
    }
    true
}

impl Residue<'_, '_> {
    pub(super) fn make(&mut self, op: Op, args: &[TermId], sort: SortId) -> Outcome<TermId> {
        self.evaluator.make(op, args, sort)
    }

    pub(super) fn test(&mut self, op: Op, args: &[TermId]) -> Outcome<TermId> {
        match (op, args) {
            (Op::And | Op::Or, [only]) => Ok(*only),
            _ => self.make(op, args, SortId::BOOL),
        }
    }

    pub(super) fn sort(&self, term: TermId) -> SortId {
        self.evaluator.terms.sort(term)
    }

    pub(super) fn is_native(&self, sort: SortId) -> bool {
        is_native(&self.evaluator.terms, sort)
    }

    pub(super) fn within<T>(
        &mut self,
        bindings: impl IntoIterator<Item = (TermId, Operand)>,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let (outer, done) = (self.scope.len(), std::mem::take(&mut self.done));
        self.scope.extend(bindings);
        let outcome = work(self);
        self.scope.truncate(outer);
        self.done = done;
        outcome
    }

    fn bound(&self, variable: TermId) -> Option<&Operand> {
        self.scope.iter().rfind(|binding| binding.0 == variable).map(|binding| &binding.1)
    }

    /// The value of a term that depends on no open variable, if the evaluator can tell it.
    fn known(&mut self, term: TermId) -> Outcome<Option<Datum>> {
        let (variables, mut values) =
            (Args::from_slice(self.evaluator.terms.free(term)), Vec::new());
        for &variable in &variables {
            let Some(Operand::Known(value)) = self.bound(variable) else { return Ok(None) };
            values.push(value.clone());
        }
        match self.evaluator.bind(&variables, &values, |evaluator| evaluator.eval(term)) {
            Err(Halt::Stuck(_)) => Ok(None),
            datum => datum.map(Some),
        }
    }

    pub(super) fn key(&mut self, term: TermId) -> Outcome<Key> {
        let operand = match self.known(term)? {
            Some(datum) => Operand::Known(datum),
            None => Operand::Open(self.plain(term)?),
        };
        Ok((operand, self.sort(term)))
    }

    pub(super) fn key_term(&mut self, (operand, sort): &Key) -> Outcome<TermId> {
        match operand {
            Operand::Known(datum) => self.datum(datum, &[], *sort),
            Operand::Open(term) => Ok(*term),
        }
    }

    pub(super) fn plain(&mut self, term: TermId) -> Outcome<TermId> {
        self.read(term, &[], self.sort(term))
    }

    /// `term` read at `keys` in turn, which gives a value of the sort `out`.
    pub(super) fn read(&mut self, term: TermId, keys: &[Key], out: SortId) -> Outcome<TermId> {
        let question = (term, keys.to_vec());
        if let Some(&known) = self.done.get(&question) {
            return Ok(known);
        }
        self.evaluator.tick();
        let result = deep(|| match self.known(term)? {
            Some(datum) => self.datum(&datum, keys, out),
            None => self.unfold(term, keys, out),
        })?;
        self.done.insert(question, result);
        Ok(result)
    }

    fn read_first(
        &mut self,
        term: TermId,
        key: &Key,
        keys: &[Key],
        out: SortId,
    ) -> Outcome<TermId> {
        self.read(term, &[std::slice::from_ref(key), keys].concat(), out)
    }

    fn datum(&mut self, datum: &Datum, keys: &[Key], out: SortId) -> Outcome<TermId> {
        match (datum, keys) {
            (_, []) if !self.is_native(out) => {
                let position = self.evaluator.position(datum, out)?.constant;
                self.evaluator.numeral(position, SortId::INT)
            }
            (Datum::Scalar(value), []) => Ok(literal(self.evaluator.terms.edit()?, value, out)),
            (Datum::Record(id), []) => {
                let record = self.evaluator.record(*id);
                let Tag::Constructor(constructor) = record.tag else { return Err(BEYOND) };
                let fields = record.fields.iter().zip(self.evaluator.field_sorts(out, constructor));
                let fields = fields.map(|(field, sort)| deep(|| self.datum(field, &[], sort)));
                let fields = fields.collect::<Outcome<Args>>()?;
                self.make(Op::Construct(constructor), &fields, out)
            }
            (_, []) => self.array(out, |this, key, cell| this.datum(datum, key, cell)),
            (Datum::Closure(term, environment), _) => {
                let values = self.evaluator.record(*environment).fields;
                let variables = Args::from_slice(self.evaluator.terms.free(*term));
                let bindings =
                    variables.into_iter().zip(values.iter().cloned().map(Operand::Known));
                self.within(bindings, |this| deep(|| this.unfold(*term, keys, out)))
            }
            (Datum::Table(table), [(Operand::Open(key), _), rest @ ..]) => {
                self.table(table, *key, rest, out)
            }
            (_, [(Operand::Known(key), _), rest @ ..]) => {
                self.evaluator.read(datum, key).and_then(|cell| self.datum(&cell, rest, out))
            }
            _ => Err(BEYOND),
        }
    }

    /// A plain array, given by its cells.
    fn array(
        &mut self,
        sort: SortId,
        cell_at: impl FnOnce(&mut Self, &[Key], SortId) -> Outcome<TermId>,
    ) -> Outcome<TermId> {
        let (SortKind::Array(index, cell), true) =
            (self.evaluator.terms.kind(sort), self.is_native(sort))
        else {
            return Err(BEYOND);
        };
        let variable = self.evaluator.terms.edit()?.fresh_variable(index);
        let body = cell_at(self, &[(Operand::Open(variable), index)], cell)?;
        self.make(Op::Lambda, &[variable, body], sort)
    }

    fn table(&mut self, table: &Table, key: TermId, rest: &[Key], out: SortId) -> Outcome<TermId> {
        if matches!(self.evaluator.terms.kind(self.sort(key)), SortKind::Int | SortKind::BitVec(_))
        {
            let spans = self.evaluator.spans(table);
            let branches = self.evaluator.branches(&spans, key)?;
            return self.leaves(&branches, rest, out);
        }
        let sparse = self.evaluator.sparse(table, BRIEF)?.ok_or(BEYOND)?;
        let mut result = self.datum(&sparse.background, rest, out)?;
        for (position, cell) in &sparse.points {
            let listed = self.evaluator.nth(table.index(), position)?;
            let listed = self.datum(&listed, &[], table.index())?;
            let (test, cell) = (self.test(Op::Eq, &[key, listed])?, self.datum(cell, rest, out)?);
            result = self.evaluator.ite(test, cell, result)?;
        }
        Ok(result)
    }

    fn leaves(&mut self, branches: &Branches, rest: &[Key], out: SortId) -> Outcome<TermId> {
        match branches {
            Branches::Cell(cell) => self.datum(cell, rest, out),
            Branches::Ranked(rank, sort) if rest.is_empty() => self.ranked(*rank, *sort),
            Branches::Ranked(..) => Err(BEYOND),
            Branches::Ite(test, sides) => {
                let then = self.leaves(&sides[0], rest, out)?;
                let otherwise = self.leaves(&sides[1], rest, out)?;
                self.evaluator.ite(*test, then, otherwise)
            }
        }
    }

    fn ranked(&mut self, rank: TermId, sort: SortId) -> Outcome<TermId> {
        match self.evaluator.terms.kind(sort) {
            SortKind::Bool => self.test(Op::Eq, &[rank, TermId::ONE]),
            SortKind::Real => self.make(Op::ToReal, &[rank], sort),
            SortKind::BitVec(width) => self.make(Op::Bv(BvOp::FromInt(width)), &[rank], sort),
            _ if sort == SortId::INT || !self.is_native(sort) => Ok(rank),
            _ => Err(BEYOND),
        }
    }

    /// Quantifies over one value of each sort.
    pub(super) fn quantify(
        &mut self,
        op: Op,
        sorts: &[SortId],
        body: impl FnOnce(&mut Self, &[Key]) -> Outcome<TermId>,
    ) -> Outcome<TermId> {
        let (mut args, mut keys, mut guards) = (Vec::new(), Vec::new(), Vec::new());
        for &sort in sorts {
            let seen = if self.is_native(sort) { sort } else { SortId::INT };
            let variable = self.evaluator.terms.edit()?.fresh_variable(seen);
            let domain =
                if seen == sort { Default::default() } else { self.evaluator.domain(sort) };
            if domain.start.is_some() {
                guards.push(self.test(Op::Le, &[TermId::ZERO, variable])?);
            }
            if let Some(end) = domain.end {
                guards.push(self.evaluator.below(variable, end.constant)?);
            }
            args.push(variable);
            keys.push((Operand::Open(variable), sort));
        }
        let guarded = if op == Op::Forall { Op::Implies } else { Op::And };
        let body = body(self, &keys)?;
        args.push(
            guards.into_iter().try_fold(body, |body, guard| self.test(guarded, &[guard, body]))?,
        );
        self.test(op, &args)
    }

    pub(super) fn equal(
        &mut self,
        a: TermId,
        b: TermId,
        keys: &[Key],
        sort: SortId,
    ) -> Outcome<TermId> {
        let whole = |this: &mut Self| {
            let sides = [this.read(a, keys, sort)?, this.read(b, keys, sort)?];
            Outcome::Ok(sides)
        };
        let parts = self.evaluator.terms.index_and_cell(sort);
        let parts = parts.filter(|_| !self.evaluator.terms.is_bounded(sort));
        let is_lambda = |this: &Self, side: &TermId| this.evaluator.terms.op(*side) == Op::Lambda;
        match (whole(self), parts) {
            (Ok(sides), _) if !sides.iter().any(|side| is_lambda(self, side)) => {
                self.test(Op::Eq, &sides)
            }
            (Ok(_) | Err(Halt::Stuck(_)), Some((index, cell))) => {
                self.quantify(Op::Forall, &[index], |this, key| {
                    deep(|| this.equal(a, b, &[keys, key].concat(), cell))
                })
            }
            (sides, _) => sides.and(Err(BEYOND)),
        }
    }

    pub(super) fn count(&mut self, collection: TermId, key: &Key) -> Outcome<TermId> {
        let (index, cell) =
            self.evaluator.terms.index_and_cell(self.sort(collection)).ok_or(BEYOND)?;
        if index != key.1 {
            return Err(BEYOND);
        }
        let held = self.read_first(collection, key, &[], cell)?;
        if cell == SortId::BOOL { self.indicator(held) } else { Ok(held) }
    }

    pub(super) fn indicator(&mut self, test: TermId) -> Outcome<TermId> {
        self.evaluator.ite(test, TermId::ONE, TermId::ZERO)
    }

    fn positive(&mut self, count: TermId) -> Outcome<TermId> {
        match (self.evaluator.terms.op(count), self.evaluator.terms.args(count)) {
            (Op::Ite, &[test, TermId::ONE, TermId::ZERO]) => Ok(test),
            _ => self.test(Op::Lt, &[TermId::ZERO, count]),
        }
    }

    pub(super) fn contains(&mut self, collection: TermId, key: &Key) -> Outcome<TermId> {
        self.count(collection, key).and_then(|count| self.positive(count))
    }

    pub(super) fn between(
        &mut self,
        low: TermId,
        key: &Key,
        upper: Op,
        high: TermId,
    ) -> Outcome<TermId> {
        if key.1 != SortId::INT {
            return Err(BEYOND);
        }
        let (low, key, high) = (self.plain(low)?, self.key_term(key)?, self.plain(high)?);
        let sides = [self.test(Op::Le, &[low, key])?, self.test(upper, &[key, high])?];
        self.test(Op::And, &sides)
    }

    pub(super) fn is_key(&mut self, term: TermId, key: &Key) -> Outcome<TermId> {
        if self.sort(term) != key.1 {
            return Err(BEYOND);
        }
        let sides = [self.plain(term)?, self.key_term(key)?];
        self.test(Op::Eq, &sides)
    }

    /// The model's choice for an unspecified case of `term`.
    pub(super) fn unspecified(
        &mut self,
        term: TermId,
        args: &[Key],
        keys: &[Key],
        out: SortId,
    ) -> Outcome<TermId> {
        let function = self.evaluator.unspecified_function(term, args.len())?;
        self.datum(&function, &[args, keys].concat(), out)
    }

    /// As `read`, by the term's operator and without trying to evaluate the term itself.
    fn unfold(&mut self, term: TermId, keys: &[Key], out: SortId) -> Outcome<TermId> {
        let (op, args) = (self.evaluator.terms.op(term), self.evaluator.args(term));
        match (op, keys) {
            (Op::Var(_), _) => {
                let Some(&Operand::Open(variable)) = self.bound(term) else { return Err(BEYOND) };
                keys.iter().try_fold(variable, |array, key| self.select(array, key))
            }
            (Op::Patterns, _) => self.read(args[0], keys, out),
            (Op::App(symbol), _) => {
                let function = self.evaluator.meaning(symbol)?;
                let given = args.iter().map(|&arg| self.key(arg)).collect::<Outcome<Vec<_>>>()?;
                self.datum(&function, &[&given, keys].concat(), out)
            }
            (Op::Ite, _) => {
                let (test, then) = (self.plain(args[0])?, self.read(args[1], keys, out)?);
                self.read(args[2], keys, out)
                    .and_then(|other| self.evaluator.ite(test, then, other))
            }
            (Op::Select, _) => {
                self.key(args[1]).and_then(|key| self.read_first(args[0], &key, keys, out))
            }
            (Op::VecGet, _) => {
                let whole = self.known(args[0])?.ok_or(BEYOND)?;
                let (vector, index) = (self.evaluator.vector(&whole)?, self.key(args[1])?);
                let given = [(Operand::Known(whole), self.sort(args[0])), index];
                let outside = self.unspecified(term, &given, keys, out)?;
                if vector.end.constant <= vector.fst.constant {
                    return Ok(outside);
                }
                let inside = self.datum(&vector.cells, &[&given[1..], keys].concat(), out)?;
                let index = self.key_term(&given[1])?;
                let early = self.evaluator.below(index, vector.fst.constant)?;
                let in_time = self.evaluator.below(index, vector.end.constant)?;
                let from_start = self.evaluator.ite(in_time, inside, outside)?;
                self.evaluator.ite(early, outside, from_start)
            }
            (Op::Field(constructor, _), _) if self.is_native(self.sort(args[0])) => {
                let given = self.key(args[0])?;
                let whole = self.key_term(&given)?;
                let field = self.make(op, &[whole], self.sort(term))?;
                let field = keys.iter().try_fold(field, |array, key| self.select(array, key))?;
                let (test, other) = (
                    self.test(Op::Is(constructor), &[whole])?,
                    self.unspecified(term, &[given], keys, out)?,
                );
                self.evaluator.ite(test, field, other)
            }
            (Op::Lambda | Op::Store | Op::ConstArray, []) => {
                self.array(out, |this, key, cell| this.unfold(term, key, cell))
            }
            (Op::Lambda, [key, rest @ ..]) => {
                self.within([(args[0], key.0.clone())], |this| this.read(args[1], rest, out))
            }
            (Op::ConstArray | Op::VecConst, [_, rest @ ..]) => self.read(args[0], rest, out),
            (Op::Store, [key, rest @ ..]) => {
                let (test, written) = (self.is_key(args[1], key)?, self.read(args[2], rest, out)?);
                self.read(args[0], keys, out)
                    .and_then(|below| self.evaluator.ite(test, written, below))
            }
            (_, [key]) => {
                let count = self.count_by(op, &args, key)?;
                if out == SortId::BOOL { self.positive(count) } else { Ok(count) }
            }
            (_, []) => self.operator(term, op, &args),
            _ => Err(BEYOND),
        }
    }

    fn select(&mut self, array: TermId, key: &Key) -> Outcome<TermId> {
        let SortKind::Array(_, cell) = self.evaluator.terms.kind(self.sort(array)) else {
            return Err(BEYOND);
        };
        self.key_term(key).and_then(|key| self.make(Op::Select, &[array, key], cell))
    }
}
