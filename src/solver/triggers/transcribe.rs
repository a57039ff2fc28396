//! Copies formulas into another store, with the prelude's meanings in the place of the script's sorts
//! and symbols. A closed quantifier becomes an unknown truth value, unless it is asked for by name.

use super::instances::parts;
use super::prelude::Prelude;
use super::traits::is_quantifier;
use crate::smtlib::Names;
use crate::term::{Datatype, Map, Op, SortId, SortKind, SymbolId, TermId, Terms, deep};

/// Terms with their names.
pub struct Store<'a> {
    pub terms: &'a mut Terms,
    pub names: &'a mut Names,
}

/// The copies of sorts. They outlast the terms, as sorts do.
#[derive(Default)]
pub struct Sorts {
    copies: Map<SortId, SortId>,
    /// For each declared sort, the sorts that its name spoke of when it was copied.
    parts: Map<SortId, Option<Vec<SortId>>>,
}

pub struct Transcriber<'a> {
    from: Store<'a>,
    to: Store<'a>,
    prelude: Option<&'a Prelude>,
    sorts: &'a mut Sorts,
    symbols: Map<SymbolId, SymbolId>,
    languages: Map<u32, u32>,
    done: Map<TermId, Option<TermId>>,
    /// Whether a symbol has had one of the prelude's names and not its sorts.
    pub has_misfit: bool,
}

impl<'a> Transcriber<'a> {
    pub fn new(
        from: Store<'a>,
        to: Store<'a>,
        prelude: Option<&'a Prelude>,
        sorts: &'a mut Sorts,
    ) -> Transcriber<'a> {
        // A scope can give a name another sort.
        let has_changed = |(&sort, parts): (&SortId, &Option<Vec<SortId>>)| {
            prelude.and_then(|prelude| Some(prelude.family(from.terms, from.names, sort)?.1))
                != *parts
        };
        if sorts.parts.iter().any(has_changed) {
            *sorts = Sorts::default();
        }
        let (symbols, languages, done) = Default::default();
        Transcriber { from, to, prelude, sorts, symbols, languages, done, has_misfit: false }
    }

    /// `None` for a term that has no copy.
    pub fn term(&mut self, term: TermId) -> Option<TermId> {
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        let copy = deep(|| self.node(term));
        self.done.insert(term, copy);
        copy
    }

    /// That under a condition, the truth value which stands for a quantifier is what it says of all values.
    pub fn universal(&mut self, quantifier: TermId, condition: TermId) -> Option<TermId> {
        let (unknown, whole) = (self.term(quantifier)?, self.quantifier(quantifier)?);
        let is_forall = self.from.terms.op(quantifier) == Op::Forall;
        let sides = if is_forall { [unknown, whole] } else { [whole, unknown] };
        let sides = [self.term(condition)?, self.to.terms.make(Op::Implies, &sides, SortId::BOOL)];
        Some(self.to.terms.make(Op::Implies, &sides, SortId::BOOL))
    }

    /// What one of the script's sorts means.
    pub fn kind(&mut self, sort: SortId) -> SortKind {
        let sort = self.sort(sort);
        self.to.terms.kind(sort)
    }

    pub fn source(&self) -> &Terms {
        self.from.terms
    }

    pub fn target(&mut self) -> &mut Terms {
        self.to.terms
    }

    /// Whether a trigger only reads collections: with the meanings in place, nothing but their operators
    /// is applied to a variable. The theory of those chooses its own terms, and so would any axioms for it.
    pub fn only_reads(&mut self, trigger: &[TermId]) -> bool {
        self.all(trigger).is_some_and(|copies| {
            let t = &*self.to.terms;
            let open = t.post_order(&copies, |part| !t.is_closed(part));
            let is_any_collection = |&arg: &TermId| {
                matches!(t.op(arg), Op::Var(_)) && t.index_and_cell(t.sort(arg)).is_some()
            };
            open.into_iter().all(|part| match (t.op(part), t.args(part)) {
                (Op::Var(_) | Op::Add | Op::Sub, _) => true,
                // The element may be a collection itself.
                (Op::Member | Op::Count, [_, whole]) => !is_any_collection(whole),
                (op, args) => op >= Op::Select && !args.iter().any(is_any_collection),
            })
        })
    }

    pub fn quantifier(&mut self, term: TermId) -> Option<TermId> {
        let (variables, body) = parts(self.from.terms, term);
        let args = self.all(&[&variables[..], &[body]].concat())?;
        Some(self.to.terms.make(self.from.terms.op(term), &args, SortId::BOOL))
    }

    fn all(&mut self, terms: &[TermId]) -> Option<Vec<TermId>> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    fn node(&mut self, term: TermId) -> Option<TermId> {
        let sort = self.sort(self.from.terms.sort(term));
        if is_quantifier(self.from.terms, term) {
            if !self.from.terms.is_closed(term) {
                return self.quantifier(term);
            }
            return Some(self.to.terms.fresh_input("quantifier", sort));
        }
        let args = self.from.terms.args(term).to_vec();
        let args = self.all(&args)?;
        let (from, to) = (&*self.from.terms, &mut *self.to.terms);
        Some(match from.op(term) {
            Op::Numeral(_) if to.index_and_cell(sort).is_some() => return None,
            Op::Numeral(at) => to.numeral(from.integer_at(at).clone(), sort),
            Op::Decimal(at) => to.decimal(from.rational_at(at).clone()),
            Op::Text(at) => to.text(from.text_at(at)),
            // The variables that a meaning binds are numbered, so they capture none of these.
            Op::Var(_) => to.fresh_variable(sort),
            Op::App(symbol) => self.application(symbol, &args, sort),
            Op::TreeIn(language) => {
                let declare = || to.declare_tree_language(from.tree_language(language).clone());
                let language = *self.languages.entry(language).or_insert_with(declare);
                to.make(Op::TreeIn(language), &args, sort)
            }
            op => to.make(op, &args, sort),
        })
    }

    fn application(&mut self, symbol: SymbolId, args: &[TermId], result: SortId) -> TermId {
        let (name, to) = (&self.from.terms.symbol(symbol).name, &mut *self.to.terms);
        let is_declared = !self.from.terms.symbol(symbol).is_kernel()
            && self.from.terms.definition(symbol).is_none();
        if is_declared
            && !self.symbols.contains_key(&symbol)
            && self.prelude.is_some_and(|prelude| prelude.names(name))
        {
            match self.to.names.elaborate(to, |reader| reader.apply_name(name, args, Some(result)))
            {
                Ok(meaning) if to.sort(meaning) == result => return meaning,
                _ => self.has_misfit = true,
            }
        }
        let copy = *self.symbols.entry(symbol).or_insert_with(|| {
            let parameters: Vec<SortId> = args.iter().map(|&arg| to.sort(arg)).collect();
            to.input_function(name, &parameters, result)
        });
        to.app(copy, args)
    }

    fn sort(&mut self, sort: SortId) -> SortId {
        if let Some(&known) = self.sorts.copies.get(&sort) {
            return known;
        }
        let copy = deep(|| self.new_sort(sort));
        self.sorts.copies.insert(sort, copy);
        copy
    }

    fn new_sort(&mut self, sort: SortId) -> SortId {
        let kind = match self.from.terms.kind(sort) {
            SortKind::Declared(index) => {
                let name = self.from.terms.sort_name(index).to_owned();
                return self.meaning(sort).unwrap_or_else(|| self.to.terms.declare_sort(&name));
            }
            SortKind::Datatype(_) => return self.datatype(sort),
            SortKind::Array(index, cell) => SortKind::Array(self.sort(index), self.sort(cell)),
            SortKind::Set(part) => SortKind::Set(self.sort(part)),
            SortKind::Bag(part) => SortKind::Bag(self.sort(part)),
            SortKind::Vec(part) => SortKind::Vec(self.sort(part)),
            SortKind::Seq(part) => SortKind::Seq(self.sort(part)),
            SortKind::Tree(part) => SortKind::Tree(self.sort(part)),
            kind @ (SortKind::Bool
            | SortKind::Int
            | SortKind::Real
            | SortKind::String
            | SortKind::RegLan
            | SortKind::ExtInt
            | SortKind::BitVec(_)) => kind,
        };
        self.to.terms.intern_sort(kind)
    }

    fn meaning(&mut self, sort: SortId) -> Option<SortId> {
        let found = self.prelude?.family(self.from.terms, self.from.names, sort);
        self.sorts.parts.insert(sort, found.as_ref().map(|(_, parts)| parts.clone()));
        let (family, parts) = found?;
        // A sort that is declared early can be named after a datatype that holds it.
        if parts.iter().any(|&part| holds(self.from.terms, part, sort)) {
            return None;
        }
        let parts: Vec<SortId> = parts.into_iter().map(|part| self.sort(part)).collect();
        self.to
            .names
            .elaborate(self.to.terms, |reader| reader.named_sort(&family.name, &parts))
            .ok()
    }

    fn datatype(&mut self, sort: SortId) -> SortId {
        let original = self.from.terms.datatype(sort).cloned().unwrap_or_default();
        if original.is_tuple {
            let parts: Vec<SortId> =
                original.parameters.iter().map(|&part| self.sort(part)).collect();
            return self.to.terms.tuple_sort(&parts);
        }
        let Datatype { name, mut constructors, .. } = original;
        let copy = self.to.terms.declare_datatype(Datatype { name, ..Datatype::default() });
        self.sorts.copies.insert(sort, copy);
        for field in constructors.iter_mut().flat_map(|constructor| &mut constructor.fields) {
            field.sort = self.sort(field.sort);
        }
        if let Some(datatype) = self.to.terms.datatype_mut(copy) {
            datatype.constructors = constructors;
        }
        copy
    }
}

/// Whether values of `outer` can have parts of the sort `inner`.
fn holds(t: &Terms, outer: SortId, inner: SortId) -> bool {
    let (mut seen, mut stack) = (crate::term::Set::default(), vec![outer]);
    while let Some(sort) = stack.pop() {
        if seen.insert(sort) {
            let constructors = t.datatype(sort).into_iter().flat_map(|data| &data.constructors);
            stack.extend(constructors.flat_map(|each| &each.fields).map(|field| field.sort));
            stack.extend(t.index_and_cell(sort).into_iter().flat_map(<[SortId; 2]>::from));
        }
    }
    seen.contains(&inner)
}
