//! The walk over terms. Sets, bags and lambdas are left as they are until something asks about them,
//! and are made `plain` only for an operator that this pass has no rule for.

use super::tidy::{open_value, tidy};
use super::{Rewrite, Rewriter, element_of};
use crate::term::{Op, SortId, TermId, deep};
use crate::tuning::MOST_DISTINCT_WITNESSES;

impl Rewriter<'_> {
    /// Whether `rows` takes the term apart.
    fn is_compound(&self, term: TermId) -> bool {
        use Op::*;
        let op = self.t.op(term);
        element_of(self.t, term).is_some()
            && (matches!(
                op,
                Ite | Singleton | Copies | Filter | Image | Product | TransitiveClosure
            ) || matches!(op, Union | Inter | Minus | UnionDisjoint | Remove | Support))
    }

    pub(super) fn value(&mut self, term: TermId) -> Rewrite {
        if let Some(&known) = self.values.get(&term) {
            return Ok(known);
        }
        self.budget.poll()?;
        let value = deep(|| self.work_out(term))?;
        self.values.extend([(term, value), (value, value)]);
        Ok(value)
    }

    /// A function at an argument that is a value.
    pub(super) fn apply(&mut self, function: TermId, argument: TermId) -> Rewrite {
        let function = self.value(function)?;
        if let (Op::Lambda, &[variable, body]) = (self.t.op(function), self.t.args(function)) {
            self.values.insert(argument, argument);
            let body = self.t.substitute(body, &[(variable, argument)]);
            return self.value(body);
        }
        let cell =
            self.t.index_and_cell(self.t.sort(function)).map_or(SortId::BOOL, |(_, cell)| cell);
        let argument = self.plain(argument)?;
        Ok(self.t.make(Op::Select, &[function, argument], cell))
    }

    fn work_out(&mut self, term: TermId) -> Rewrite {
        let (op, args) = (self.t.op(term), self.t.args(term).to_vec());
        if let Some(&meaning) = self.replaced.get(&term) {
            return self.value(meaning);
        }
        if args.is_empty() || op == Op::Lambda || self.is_compound(term) {
            return Ok(term);
        }
        let holds =
            |this: &Self, x: TermId, of: TermId| element_of(this.t, of) == Some(this.t.sort(x));
        match (op, &args[..]) {
            (Op::Patterns, &[body, ..]) => self.value(body),
            (Op::Forall | Op::Exists, &[ref variables @ .., body]) => {
                self.quantifier(op, variables, body)
            }
            (Op::Select, &[function, argument]) => {
                self.value(argument).and_then(|x| self.apply(function, x))
            }
            (Op::Eq | Op::Distinct, &[a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                let same = self.equal(a, b)?;
                self.note_equation(a, b, same);
                Ok(if op == Op::Eq { same } else { self.t.not(same) })
            }
            (Op::Distinct, _) if element_of(self.t, args[0]).is_some() => {
                let mut pairs = Vec::new();
                for (at, &a) in args.iter().enumerate() {
                    pairs
                        .extend(args[..at].iter().map(|&b| self.t.make(op, &[a, b], SortId::BOOL)));
                }
                let all = self.t.make(Op::And, &pairs, SortId::BOOL);
                self.value(all)
            }
            (Op::Member, &[x, of]) if holds(self, x, of) => {
                self.value(x).and_then(|x| self.member(x, of))
            }
            (Op::Count, &[x, of]) if holds(self, x, of) => {
                self.value(x).and_then(|x| self.count(x, of))
            }
            (Op::Subset, &[part, whole]) => self.includes(whole, part),
            (Op::IsEmpty, &[of]) => self.every_row(of, &mut |_, _| Ok(TermId::FALSE)),
            (Op::All, &[test, of]) => self.every_row(of, &mut |this, x| this.apply(test, x)),
            (Op::Some, &[test, of]) => {
                let none = self.every_row(of, &mut |this, x| {
                    this.apply(test, x).map(|holds| this.t.not(holds))
                })?;
                Ok(self.t.not(none))
            }
            (Op::Card, &[of]) => self.total(None, of),
            (Op::Sum, &[function, of]) if self.t.sort(term) == SortId::INT => {
                self.total(Some(function), of)
            }
            (Op::Fold, &[function, start, of])
                if let Some(result) = self.fold(function, start, of)? =>
            {
                Ok(result)
            }
            (Op::Le, &[least, size]) if let Some((count, set)) = self.few_members(least, size) => {
                self.has_members(set, count)
            }
            _ => self.rebuilt(term),
        }
    }

    /// `least <= size` as a small number and the set that has at least so many members.
    fn few_members(&self, least: TermId, size: TermId) -> Option<(usize, TermId)> {
        let count = usize::try_from(self.t.as_int(least)?)
            .ok()
            .filter(|&n| n <= MOST_DISTINCT_WITNESSES)?;
        let set = *self
            .t
            .args(size)
            .first()
            .filter(|_| self.t.op(size) == Op::Card && !self.t.is_closed(size))?;
        (!self.is_bag(set)).then_some((count, set))
    }

    fn rebuilt(&mut self, term: TermId) -> Rewrite {
        let args = self.t.args(term).to_vec().into_iter().map(|arg| self.plain(arg));
        let args = args.collect::<Rewrite<Vec<_>>>()?;
        Ok(tidy(self.t, self.t.op(term), &args, self.t.sort(term)))
    }

    /// With a variable for each column of a tuple.
    fn quantifier(&mut self, op: Op, bound: &[TermId], body: TermId) -> Rewrite {
        let (mut pairs, mut variables) = (Vec::new(), Vec::new());
        for &old in bound {
            let (value, new) = open_value(self.t, self.t.sort(old));
            pairs.push((old, value));
            variables.extend(new);
        }
        let body = self.t.substitute(body, &pairs);
        let body = self.value(body)?;
        if op == Op::Forall { self.forall(variables, body) } else { self.exists(variables, body) }
    }

    /// A term with the same value that the rest of lowering can read.
    pub(super) fn plain(&mut self, term: TermId) -> Rewrite {
        let term = self.value(term)?;
        if let Some(&known) = self.plain.get(&term) {
            return Ok(known);
        }
        let plain = match (self.t.op(term), self.t.args(term)) {
            (Op::Lambda, &[variable, body]) => {
                let body = deep(|| self.plain(body))?;
                self.t.lambda(&[variable], body)
            }
            _ if self.is_compound(term) => deep(|| self.plain_collection(term))?,
            _ => return Ok(term),
        };
        self.plain.extend([(term, plain), (plain, plain)]);
        Ok(plain)
    }

    fn plain_collection(&mut self, collection: TermId) -> Rewrite {
        if let Some(rows) = self.listed(collection)? {
            return self.written_out(&rows, self.t.sort(collection));
        }
        match self.t.op(collection) {
            Op::TransitiveClosure => self.named_closure(collection),
            Op::Product => {
                let name = self.new_collection("product", collection);
                let same = self.equal(name, collection)?;
                self.add_fact(same).and(Ok(name))
            }
            _ => self.rebuilt(collection),
        }
    }
}
