//! What the script's names mean. Declarations form a stack, so a `pop` and a failed command are
//! undone in the same way.

use std::sync::Arc;

use super::error::{Error, ErrorKind, Result, cite};
use super::polymorphic::Template;
use crate::term::{Map, OrderedMap, OrderedSet, Set, SortId, SymbolId, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Declared(SymbolId),
    /// A function that no model lists: one with a recursive definition, or a special order.
    Implicit(SymbolId),
    /// A constant of `declare-var`, which each rule binds anew.
    Variable(SymbolId),
    /// A function with sort parameters, by its place in `Names::templates`.
    Polymorphic(usize),
    /// A definition without parameters.
    Defined(TermId),
    /// A term with a `:named` attribute.
    Label(TermId),
    /// A definition with parameters. The symbol holds its signature and keys `Names::bodies`.
    Macro(SymbolId),
    /// Numbers within a datatype, which for a parametric one is its generic instance.
    Constructor(SortId, u32),
    Selector(SortId, u32, u32),
    /// A tree language, as the term that says that the empty tree is in it.
    Language(TermId),
}

/// A sort name. `body` mentions the first `arity` of `Names::placeholders`.
#[derive(Clone, Copy)]
pub struct SortBinding {
    pub arity: usize,
    pub body: SortId,
}

struct Entry {
    name: Arc<str>,
    binding: Binding,
    /// The entry that this one overloads.
    earlier: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Level {
    entries: usize,
    sorts: usize,
    pub axioms: usize,
    marks: usize,
    templates: usize,
    lists: usize,
}

#[derive(Default)]
pub struct Names {
    /// Whether `(Set E)` is `(Array E Bool)`, as in Z3.
    pub sets_are_arrays: bool,
    /// Whether the names of `formal.rs` can be read.
    pub is_formal: bool,
    /// What the names in scope take for granted: the equations of definitions that may not
    /// terminate, and the laws of special orders. The solver asserts each.
    pub axioms: Vec<TermId>,
    /// Formulas under `:lblpos` (`true`) or `:lblneg`, with their labels.
    pub marks: Vec<(Box<str>, TermId, bool)>,
    /// While a definition is read again, the names that were in scope when it was made.
    pub(super) horizon: Option<Level>,
    pub(super) templates: Vec<Template>,
    /// The sorts that `declare-sort-parameter` has made.
    pub(super) sort_parameters: Set<SortId>,
    pub(super) foreign_sorts: Map<String, SortId>,
    /// The list sorts that the open scopes have written.
    pub(super) lists: OrderedSet<SortId>,
    entries: Vec<Entry>,
    latest: Map<Arc<str>, usize>,
    pub(super) sorts: OrderedMap<String, SortBinding>,
    pub(super) bodies: Map<SymbolId, TermId>,
    /// The length of all definitions read so far.
    pub(super) defined_bytes: usize,
    /// Calls of definitions, and what they expand to.
    pub(super) expansions: Map<TermId, TermId>,
    /// Declared sorts that stand for the parameters of a sort, by position.
    pub(super) placeholders: Vec<SortId>,
    /// By generic instance and arguments, the instances of parametric sorts.
    pub(super) instances: OrderedMap<(SortId, Vec<SortId>), SortId>,
    /// How deeply each sort that has been met nests.
    pub(super) sort_depths: Map<SortId, u32>,
    /// For each instance of a parametric sort, the generic one.
    pub(super) generics: Map<SortId, SortId>,
}

impl Names {
    pub fn level(&self) -> Level {
        Level {
            entries: self.entries.len(),
            sorts: self.sorts.len(),
            axioms: self.axioms.len(),
            marks: self.marks.len(),
            templates: self.templates.len(),
            lists: self.lists.len(),
        }
    }

    /// Forgets every name given since `level`.
    pub fn restore(&mut self, level: Level) {
        self.sorts.truncate(level.sorts);
        self.axioms.truncate(level.axioms);
        self.marks.truncate(level.marks);
        self.templates.truncate(level.templates);
        self.lists.truncate(level.lists);
        for entry in self.entries.drain(level.entries..).rev() {
            if let Binding::Macro(symbol) = entry.binding {
                self.bodies.remove(&symbol);
            }
            match entry.earlier {
                Some(earlier) => self.latest.insert(entry.name, earlier),
                None => self.latest.remove(&entry.name),
            };
        }
    }

    /// Drops the term ids that no name keeps alive. Call it with `Terms::truncate`.
    pub fn forget(&mut self) {
        self.expansions.clear();
    }

    /// The meanings of a name, the latest first.
    pub fn meanings(&self, name: &str) -> impl Iterator<Item = Binding> {
        let horizon =
            self.horizon.filter(|_| !name.contains('|')).map_or(usize::MAX, |h| h.entries);
        std::iter::successors(self.latest.get(name).copied(), |&at| self.entries[at].earlier)
            .filter(move |&at| at < horizon)
            .map(|at| self.entries[at].binding)
    }

    pub(super) fn sort(&self, name: &str) -> Option<SortBinding> {
        let (at, _, &binding) = self.sorts.get_full(name)?;
        self.horizon.is_none_or(|horizon| at < horizon.sorts).then_some(binding)
    }

    /// Every name in scope, in the order of declaration.
    pub fn all(&self) -> impl Iterator<Item = (&str, Binding)> {
        self.entries.iter().map(|entry| (&*entry.name, entry.binding))
    }

    pub fn bind(&mut self, name: &str, binding: Binding) {
        let name: Arc<str> = name.into();
        let earlier = self.latest.insert(name.clone(), self.entries.len());
        self.entries.push(Entry { name, binding, earlier });
    }

    pub(super) fn bind_sort(&mut self, name: &str, arity: usize, body: SortId) -> Result<()> {
        if self.sorts.contains_key(name) {
            let message = format!("the sort {} is already declared", cite(name));
            return Err(Error::new(ErrorKind::Name, message));
        }
        self.sorts.insert(name.to_owned(), SortBinding { arity, body });
        Ok(())
    }

    pub(super) fn generic(&self, sort: SortId) -> SortId {
        self.generics.get(&sort).copied().unwrap_or(sort)
    }
}
