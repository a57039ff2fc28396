//! From kernel terms to the input terms that they mean.

use super::Made;
use super::builder::Builder;
use crate::lower::{Key, Owner, Step, confined};
use crate::rewrite::Input;
use crate::term::{Family, Op, SortId, SortKind, SymbolId, TermId, deep};

impl Builder<'_, '_> {
    /// The ground kernel term for an input term.
    pub(super) fn lowered(&mut self, term: TermId) -> Made {
        let kernel = self.lowering.translate(self.t, Input(term));
        self.lowering.intact().or(Err("an-operator-without-a-law"))?;
        Ok(self.lowering.ground(self.t, kernel))
    }

    pub(super) fn apply(&mut self, op: Op, family: Family, args: &[TermId]) -> Made {
        Ok(self.t.apply(op, family, args).or(Err("a-term-without-a-sort"))?)
    }

    pub(super) fn all_back(&mut self, terms: &[TermId]) -> Made<Vec<TermId>> {
        terms.iter().map(|&term| self.back(term)).collect()
    }

    /// The term may hold input terms too. A witness stays the constant that it is.
    pub(super) fn back(&mut self, term: TermId) -> Made {
        if let Some(&known) = self.read.get(&term) {
            return Ok(known);
        }
        let result = deep(|| self.back_once(term))?;
        Ok(*self.read.entry(term).or_insert(result))
    }

    fn back_once(&mut self, term: TermId) -> Made {
        let (op, sort, args) = (self.t.op(term), self.t.sort(term), self.t.args(term).to_vec());
        match (op, &args[..]) {
            (Op::App(symbol), _) if self.t.symbol(symbol).is_kernel() => self.meaning(term, symbol),
            (Op::Lowered, &[weight]) if self.t.sort(weight) != sort => self.points(weight),
            (Op::Lowered, &[kernel]) => self.grounded_back(kernel),
            (Op::Choice, _) if let Some(("named", value)) = self.lowering.choices.get(&term) => {
                self.back(value[0])
            }
            (Op::Choice, _) => Err("a-choice-under-a-binder".into()),
            (Op::TreeSum | Op::TreeIn(_) | Op::InRe, _) => Err("automata".into()),
            (Op::VecSet, &[whole, index, cell]) if self.t.is_sequence(sort) => {
                let parts = [whole, index, self.t.make(Op::SeqUnit, &[cell], sort)];
                let update = self.t.make(Op::SeqUpdate, &parts, sort);
                self.back(update)
            }
            _ => self.all_back(&args).map(|args| self.t.make(op, &args, sort)),
        }
    }

    /// For a kernel term that may still hold closed forms.
    pub(super) fn grounded_back(&mut self, kernel: TermId) -> Made {
        let mut args = self.t.args(kernel).to_vec();
        if let (Op::Lambda, [_, body]) = (self.t.op(kernel), &mut args[..]) {
            *body = self.grounded_back(*body)?;
            return Ok(self.t.make(Op::Lambda, &args, self.t.sort(kernel)));
        }
        let ground = self.lowering.ground(self.t, kernel);
        self.back(ground)
    }

    fn meaning(&mut self, term: TermId, symbol: SymbolId) -> Made {
        let args = self.t.args(term).to_vec();
        let (args, sort) = (self.all_back(&args)?, self.t.sort(term));
        if let Some(&column) = self.columns.get(&symbol) {
            return Ok(self.cell(column, args[0]));
        }
        match self.lowering.names.key_of(self.t, term) {
            Some(Key::Form(form)) if self.t.op(form) == Op::Total => self.total_back(term),
            Some(Key::Form(form)) if self.t.op(form) != Op::Choice => {
                let result = self.back(form)?;
                self.tied.insert(result);
                Ok(result)
            }
            Some(Key::Needed(_)) => Ok(TermId::TRUE),
            Some(Key::Cells(array)) => self.back(array).map(|array| self.cell(array, args[0])),
            Some(Key::Prefix(summand)) => {
                let summand = self.back(summand)?;
                Ok(self.t.make(Op::Prefix, &[summand, args[0]], sort))
            }
            Some(Key::Image(..)) => {
                let image = self.image(symbol)?;
                Ok(self.cell(image, args[0]))
            }
            Some(Key::Nth(_)) => Ok(self.t.make(Op::Nth, &args, sort)),
            Some(Key::Present(_) | Key::Entry(..) | Key::Node(_) | Key::Accepts(..)) => {
                Err("trees".into())
            }
            _ if let Some((&(op, of), _)) =
                self.lowering.names.unspecified.iter().find(|(_, own)| **own == symbol) =>
            {
                let args = match op {
                    Op::Div | Op::Mod | Op::RealDiv => vec![args[0], self.t.zero_of(sort)],
                    Op::Min | Op::Max => vec![self.t.make(Op::Empty, &[], of)],
                    _ => args,
                };
                Ok(self.t.make(op, &args, sort))
            }
            _ if let Some((place, _)) =
                self.lowering.names.leaves.iter().find(|(_, own)| **own == symbol) =>
            {
                let (owner, route) = place.clone();
                Ok(self.leaf(owner, &route, &args))
            }
            _ if args.is_empty() => Ok(term),
            _ => Err("a-function-of-the-search".into()),
        }
    }

    /// A cell of any collection.
    pub(super) fn cell(&mut self, collection: TermId, index: TermId) -> TermId {
        let sort = self.t.signature_of(collection).1;
        match self.t.kind(self.t.sort(collection)) {
            SortKind::Set(_) => self.t.make(Op::Member, &[index, collection], sort),
            SortKind::Bag(_) => self.t.make(Op::Count, &[index, collection], sort),
            SortKind::Array(..) => self.t.select(collection, index),
            _ => self.t.make(Op::VecGet, &[collection, index], sort),
        }
    }

    fn leaf(&mut self, owner: Owner, route: &[Step<()>], args: &[TermId]) -> TermId {
        let indices = route.iter().filter(|step| matches!(step, Step::At(()))).count();
        let (own, indices) = args.split_at(args.len() - indices);
        let mut term = match owner {
            Owner::Symbol(symbol) => self.t.app(symbol, own),
            Owner::Handle(_) => own[0],
            Owner::Universe(sort) => self.t.make(Op::Universe, &[], sort),
        };
        let mut next = 0;
        for step in route {
            let op = match step {
                Step::At(()) => {
                    (term, next) = (self.cell(term, indices[next]), next + 1);
                    continue;
                }
                Step::Fst => Op::VecFst,
                Step::End if self.t.is_sequence(self.t.sort(term)) => Op::VecLen,
                Step::End => Op::VecEnd,
                Step::Number => Op::ExtNumber,
                Step::IsFinite | Step::IsTop => Op::ExtRank,
            };
            term = self.t.make(op, &[term], SortId::INT);
            if op == Op::ExtRank {
                let rank = if *step == Step::IsTop { TermId::ONE } else { TermId::ZERO };
                term = self.t.make(Op::Eq, &[term, rank], SortId::BOOL);
            }
        }
        term
    }

    /// The collection that a read of a leaf at a variable is a cell of.
    pub(super) fn holder(&mut self, read: TermId) -> Made {
        let cell = self.back(read)?;
        match (self.t.op(cell), self.t.args(cell)) {
            (Op::Member | Op::Count, &[_, collection]) => Ok(collection),
            _ => Err("a-read-of-no-collection".into()),
        }
    }

    pub(super) fn image(&mut self, symbol: SymbolId) -> Made {
        let arguments = self.lowering.arguments_of(self.t, symbol).ok_or("image")?;
        let arguments = self.all_back(&arguments.map(|argument| argument.0))?;
        self.apply(Op::Image, Family::Bag, &arguments)
    }

    /// `lo..hi`, of kernel bounds, as a set.
    pub(super) fn range(&mut self, lo: TermId, hi: TermId) -> Made {
        let last = self.t.offset(hi, -1);
        let ends = [self.grounded_back(lo)?, self.grounded_back(last)?];
        self.apply(Op::Range, Family::Any, &ends)
    }

    /// The bag whose counts a `lambda` gives: a range, a set or a bag, or what a filter leaves of one.
    fn points(&mut self, weight: TermId) -> Made {
        let (x, weight) = (self.t.args(weight)[0], self.t.args(weight)[1]);
        let window = confined(self.t, x, weight);
        let inner = window.map_or(weight, |(_, inner)| inner);
        let (test, count) = self.t.as_guarded(inner).unwrap_or((TermId::TRUE, inner));
        let mut tests = self.t.conjuncts(test);
        let sparse = tests.iter().position(|&own| self.lowering.is_sparse_at(self.t, own, x));
        let mut all = match (window, sparse, count) {
            (Some(((lo, hi), _)), _, TermId::ONE) => self.range(lo, hi)?,
            (None, Some(at), TermId::ONE) => self.holder(tests.remove(at))?,
            (None, ..) if self.lowering.is_sparse_at(self.t, count, x) => self.holder(count)?,
            _ => return Err("an-image-of-several-collections".into()),
        };
        if self.t.is_set(all) {
            all = self.apply(Op::Support, Family::Set, &[all])?;
        }
        if tests.is_empty() {
            return Ok(all);
        }
        let test = self.t.and(&tests);
        let test = self.back(test)?;
        let test = self.t.lambda(&[x], test);
        self.apply(Op::Filter, Family::Bag, &[test, all])
    }
}
