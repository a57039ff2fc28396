//! The function symbols that stand for collections in the kernel.
//!
//! A collection is a function, so each path from a declared symbol down to a scalar is one function
//! symbol, a *leaf*: `m : (Array Int (Bag U))` becomes `m(i, u) : Int`. Where a collection is used as
//! a key (an argument, an element, a field) the engine sees an opaque *handle* of its sort, and the
//! leaves of `Owner::Handle` give what a handle holds.

use smallvec::SmallVec;

use crate::scoped::{Table, scoped};
use crate::term::{Op, SortId, SortKind, SymbolId, TermId, Terms};

/// One move from a composite value toward a scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step<Index = TermId> {
    At(Index),
    Fst,
    End,
    /// The three parts of an `ExtInt`. `IsTop` matters when it is not finite, `Number` when it is.
    IsFinite,
    IsTop,
    Number,
}

pub type Path = SmallVec<[Step; 2]>;
/// A path without its indices.
pub type Route = SmallVec<[Step<()>; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Symbol(SymbolId),
    Handle(SortId),
    Universe(SortId),
}

/// What is known of a kernel symbol beyond its sorts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Role {
    #[default]
    Plain,
    /// False or zero at all but finitely many values of its last argument.
    Sparse,
    /// Sparse, and never negative.
    Count,
    /// A `Count` that is defined by a total: see `Image`.
    Image,
    /// The length of a sequence: never negative.
    Length,
    /// An array after a write: see `Write`.
    Write,
    /// An automaton's state at an index. Reading it names no point.
    State,
    /// A witness inside one lemma. It names no point, and models ignore it.
    Private,
}

impl Role {
    pub fn is_sparse(self) -> bool {
        matches!(self, Role::Sparse | Role::Count | Role::Image)
    }

    pub fn is_natural(self) -> bool {
        matches!(self, Role::Count | Role::Image | Role::Length)
    }
}

/// What a kernel symbol means. Its terms are closed, so they leave nothing open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// The value of a form.
    Form(TermId),
    /// Variable number so-and-so of a quantifier, in a counterexample or a witness if there is one.
    Witness(TermId, usize, Role),
    /// The cells of an array of the input.
    Cells(TermId),
    /// The image of a `lambda` for keys and one for weights.
    Image(TermId, TermId),
    /// `Op::Prefix` of a `lambda`.
    Prefix(TermId),
    /// How often a `lambda` gives a value, up to an index.
    Occurrences(TermId),
    /// Some value of a sort.
    Any(SortId),
    /// `Op::Nth` of a sort.
    Nth(SortId),
    /// True. It is asserted only where the value that this handle holds matters.
    Needed(TermId),
    /// `Op::TreeNode`, and what undoes it at each position.
    Node(SortId),
    Child(SortId, usize),
    /// Which numbers the nodes of a tree have, or the summands of a star.
    Present(TermId),
    /// A label at each of those, or a coordinate.
    Entry(TermId, usize),
    /// Whether a state accepts the tree of an `Op::TreeIn`.
    Accepts(TermId, usize),
    /// The state at each index, of the run that this atom stands for.
    State(TermId),
}

#[derive(Debug, Default)]
pub struct Names {
    pub leaves: Table<(Owner, Route), SymbolId>,
    /// The functions that give an operator's value where the language leaves it open.
    pub unspecified: Table<(Op, SortId), SymbolId>,
    roles: Table<SymbolId, Role>,
    owners: Table<SymbolId, Owner>,
    symbols: Table<Key, SymbolId>,
    keys: Table<SymbolId, Key>,
}
scoped!(Names: leaves, unspecified, roles, owners, symbols, keys);

/// Whether values of a sort are read through paths.
pub fn is_composite(t: &Terms, sort: SortId) -> bool {
    sort == SortId::EXT_INT || t.index_and_cell(sort).is_some()
}

impl Names {
    pub fn role(&self, symbol: SymbolId) -> Role {
        self.roles.get(&symbol).copied().unwrap_or_default()
    }

    pub fn role_of(&self, t: &Terms, term: TermId) -> Role {
        if let Op::App(symbol) = t.op(term) { self.role(symbol) } else { Role::Plain }
    }

    pub fn sparse(&self) -> impl Iterator<Item = SymbolId> {
        self.roles.iter().filter(|(_, role)| role.is_sparse()).map(|(&symbol, _)| symbol)
    }

    /// A symbol that is no leaf owns itself.
    pub fn owner(&self, symbol: SymbolId) -> Owner {
        self.owners.get(&symbol).copied().unwrap_or(Owner::Symbol(symbol))
    }

    /// What the symbol at the top of a term means.
    pub fn key_of(&self, t: &Terms, term: TermId) -> Option<Key> {
        if let Op::App(symbol) = t.op(term) { self.keys.get(&symbol).copied() } else { None }
    }

    /// The one symbol that has a meaning.
    pub fn symbol(&mut self, t: &mut Terms, key: Key, from: &[SortId], to: SortId) -> SymbolId {
        if let Some(&known) = self.symbols.get(&key) {
            return known;
        }
        let (name, role) = match key {
            Key::Form(form) => match t.op(form) {
                Op::Forall => ("all", Role::Plain),
                Op::Total => ("total", Role::Plain),
                Op::Finite => ("finite", Role::Plain),
                _ => ("choice", Role::Plain),
            },
            Key::Witness(.., Role::Private) | Key::Prefix(_) | Key::Child(..) => {
                ("private", Role::Private)
            }
            Key::Cells(_) => ("write", Role::Write),
            Key::Image(..) => ("image", Role::Image),
            Key::Present(_) => ("present", Role::Sparse),
            Key::State(_) => ("state", Role::State),
            _ => ("witness", Role::Plain),
        };
        let symbol = self.fresh(t, (name, role), from, to);
        self.symbols.insert(key, symbol);
        self.keys.insert(symbol, key);
        symbol
    }

    pub fn constant(&mut self, t: &mut Terms, key: Key, sort: SortId) -> TermId {
        let symbol = self.symbol(t, key, &[], sort);
        t.app(symbol, &[])
    }

    /// A symbol for one lemma, which says what it means.
    pub fn fresh(
        &mut self,
        t: &mut Terms,
        (name, role): (&str, Role),
        from: &[SortId],
        to: SortId,
    ) -> SymbolId {
        let symbol = t.fresh_function(name, from, to);
        self.roles.insert(symbol, role);
        symbol
    }

    pub fn private(&mut self, t: &mut Terms, sort: SortId) -> TermId {
        let symbol = self.fresh(t, ("private", Role::Private), &[], sort);
        t.app(symbol, &[])
    }

    /// The scalar at `path` below `owner(arguments)`, which has the given sort.
    pub fn read(
        &mut self,
        t: &mut Terms,
        owner: Owner,
        arguments: &[TermId],
        sort: SortId,
        path: &[Step],
    ) -> TermId {
        let (mut arguments, mut route) = (arguments.to_vec(), Route::new());
        let (mut sort, mut role) = (sort, Role::Plain);
        for &step in path {
            let (part, next) = match step {
                Step::At(index) => {
                    arguments.push(index);
                    role = match t.kind(sort) {
                        SortKind::Set(_) => Role::Sparse,
                        SortKind::Bag(_) => Role::Count,
                        _ => Role::Plain,
                    };
                    (Step::At(()), t.index_and_cell(sort).map_or(sort, |(_, cell)| cell))
                }
                Step::Fst if matches!(t.kind(sort), SortKind::Seq(_)) => return TermId::ZERO,
                Step::End if matches!(t.kind(sort), SortKind::Seq(_)) => {
                    role = Role::Length;
                    (Step::End, SortId::INT)
                }
                Step::Fst => (Step::Fst, SortId::INT),
                Step::End => (Step::End, SortId::INT),
                Step::IsFinite => (Step::IsFinite, SortId::BOOL),
                Step::IsTop => (Step::IsTop, SortId::BOOL),
                Step::Number => (Step::Number, SortId::INT),
            };
            route.push(part);
            sort = next;
        }
        let leaf = *self.leaves.get_or((owner, route), || {
            let name = match owner {
                Owner::Symbol(symbol) => t.symbol(symbol).name.clone(),
                Owner::Handle(_) => "content".to_owned(),
                Owner::Universe(_) => "universe".to_owned(),
            };
            let parameters: Vec<SortId> =
                arguments.iter().map(|&argument| t.sort(argument)).collect();
            let leaf = t.fresh_function(&name, &parameters, sort);
            self.roles.insert(leaf, role);
            self.owners.insert(leaf, owner);
            leaf
        });
        t.app(leaf, &arguments)
    }

    /// The value that `source`, an application of a partial operator, takes where it is unspecified.
    pub fn unspecified(&mut self, t: &mut Terms, source: TermId, arguments: &[TermId]) -> TermId {
        let key = (t.op(source), t.sort(t.args(source)[0]));
        let symbol = *self.unspecified.get_or(key, || {
            let parameters: Vec<SortId> =
                arguments.iter().map(|&argument| t.sort(argument)).collect();
            t.fresh_function("unspecified", &parameters, t.sort(source))
        });
        t.app(symbol, arguments)
    }
}
