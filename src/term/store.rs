//! The term store. Equal terms have equal ids, and a term's arguments have smaller ids than it has.
//! Making a term or looking at one counts as work, which a spent budget abandons before anything changes.

use std::hash::BuildHasher;

use dashu_int::ops::BitTest;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Datatype, Definition, Int, Map, Op, Order, OrderedSet, Rational, SortId, SortKind};
use crate::budget::{spend, spend_on_fraction, spend_on_product};

/// The steps of work that looking a term up counts for, and those of adding it.
const LOOKUP: usize = 8;
const ADDITION: usize = 32;
/// The store keeps room for so many terms, whatever it holds.
const ROOM_KEPT: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

impl TermId {
    pub const TRUE: TermId = TermId(0);
    pub const FALSE: TermId = TermId(1);
    pub const ZERO: TermId = TermId(2);
    pub const ONE: TermId = TermId(3);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn of_bool(value: bool) -> TermId {
        if value { TermId::TRUE } else { TermId::FALSE }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(u32);

impl SymbolId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A declared or recursively defined constant or function. Names need not be unique.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub parameters: Vec<SortId>,
    pub result: SortId,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// The user declared it. Only such a set lies within `set.universe`.
    Declared,
    /// It is lowered as a declared one is: a recursive function, a comprehension, a witness.
    Auxiliary,
    /// It is what lowering gives.
    Kernel,
}

impl Symbol {
    pub fn is_kernel(&self) -> bool {
        self.origin == Origin::Kernel
    }
}

/// A nondeterministic top-down tree automaton. State 0 is the root's.
#[derive(Clone, Debug)]
pub struct TreeLanguage {
    pub name: String,
    /// For each state, whether it accepts the empty tree.
    pub accepts_empty: Vec<bool>,
    /// The guards are arguments of `Op::TreeIn`, in this order.
    pub rules: Vec<TreeRule>,
}

#[derive(Clone, Copy, Debug)]
pub struct TreeRule {
    pub state: usize,
    pub left: usize,
    pub right: usize,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    op: Op,
    sort: SortId,
    first_arg: u32,
    arity: u32,
    /// Indexes `Terms::variable_sets`; 0 is the empty set.
    free: u32,
}

/// A state of the store that `Terms::truncate` can return to. Sorts are never dropped.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    nodes: usize,
    args: usize,
    symbols: usize,
    integers: usize,
    rationals: usize,
    texts: usize,
    variable_sets: usize,
    tree_languages: usize,
}

impl Mark {
    /// The mark that keeps whatever either does.
    pub fn later(self, other: Mark) -> Mark {
        Mark {
            nodes: self.nodes.max(other.nodes),
            args: self.args.max(other.args),
            symbols: self.symbols.max(other.symbols),
            integers: self.integers.max(other.integers),
            rationals: self.rationals.max(other.rationals),
            texts: self.texts.max(other.texts),
            variable_sets: self.variable_sets.max(other.variable_sets),
            tree_languages: self.tree_languages.max(other.tree_languages),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Terms {
    nodes: Vec<Node>,
    args: Vec<TermId>,
    table: HashTable<TermId>,
    symbols: Vec<Symbol>,
    integers: OrderedSet<Int>,
    rationals: OrderedSet<Rational>,
    texts: OrderedSet<String>,
    variable_sets: OrderedSet<Vec<TermId>>,
    tree_languages: Vec<TreeLanguage>,
    next_variable: u32,
    pub(super) definitions: Map<SymbolId, Definition>,
    pub(super) comprehensions: Map<SymbolId, TermId>,
    pub(super) orders: Map<SymbolId, (Order, u32)>,
    pub(super) sorts: OrderedSet<SortKind>,
    pub(super) sort_names: Vec<String>,
    pub(super) sort_arguments: Map<SortId, Vec<SortId>>,
    pub(super) datatypes: Vec<Datatype>,
    pub(super) tuples: Map<Vec<SortId>, SortId>,
}

impl Default for Terms {
    fn default() -> Terms {
        use SortKind::{Bool, ExtInt, Real, RegLan, String};
        let mut terms = Terms {
            nodes: Vec::new(),
            args: Vec::new(),
            table: HashTable::new(),
            symbols: Vec::new(),
            integers: OrderedSet::default(),
            rationals: OrderedSet::default(),
            texts: OrderedSet::default(),
            variable_sets: OrderedSet::from_iter([Vec::new()]),
            tree_languages: Vec::new(),
            next_variable: Terms::NUMBERED_VARIABLES,
            definitions: Map::default(),
            comprehensions: Map::default(),
            orders: Map::default(),
            sorts: OrderedSet::from_iter([Bool, SortKind::Int, Real, String, RegLan, ExtInt]),
            sort_names: Vec::new(),
            sort_arguments: Map::default(),
            datatypes: Vec::new(),
            tuples: Map::default(),
        };
        terms.make(Op::True, &[], SortId::BOOL);
        terms.make(Op::False, &[], SortId::BOOL);
        terms.int(0);
        terms.int(1);
        terms
    }
}

/// Whoever made a number, it counts as a product, so none grows without bound from term to term.
fn spend_on_number(bits: usize) {
    spend_on_product(bits, bits / 4);
}

fn hash_of(op: Op, args: &[TermId], sort: SortId) -> u64 {
    FxBuildHasher.hash_one((op, args, sort))
}

impl Node {
    fn args<'a>(&self, all: &'a [TermId]) -> &'a [TermId] {
        &all[self.first_arg as usize..][..self.arity as usize]
    }

    fn hash(&self, all: &[TermId]) -> u64 {
        hash_of(self.op, self.args(all), self.sort)
    }
}

impl Terms {
    /// `fresh_variable` never returns a number below this, so callers may pick those themselves.
    pub const NUMBERED_VARIABLES: u32 = 1 << 20;

    /// Interns a term whose sorts the caller has checked.
    pub fn make(&mut self, op: Op, args: &[TermId], sort: SortId) -> TermId {
        if let Some(term) = self.find(op, args, sort) {
            return term;
        }
        spend(ADDITION + args.iter().map(|&arg| self.free(arg).len()).sum::<usize>());
        let term = TermId(self.nodes.len() as u32);
        let free = self.free_in(term, op, args);
        let (first_arg, arity) = (self.args.len() as u32, args.len() as u32);
        self.nodes.push(Node { op, sort, first_arg, arity, free });
        self.args.extend_from_slice(args);
        let rehash = |other: &TermId| self.nodes[other.index()].hash(&self.args);
        self.table.insert_unique(hash_of(op, args, sort), term, rehash);
        term
    }

    pub fn find(&self, op: Op, args: &[TermId], sort: SortId) -> Option<TermId> {
        spend(LOOKUP + args.len());
        let same = |other: &TermId| {
            let node = &self.nodes[other.index()];
            node.op == op && node.sort == sort && node.args(&self.args) == args
        };
        self.table.find(hash_of(op, args, sort), same).copied()
    }

    fn free_in(&mut self, term: TermId, op: Op, args: &[TermId]) -> u32 {
        let mut sets = args.iter().map(|arg| self.nodes[arg.index()].free).filter(|&set| set != 0);
        let first = sets.next().unwrap_or(0);
        let variables = match (op, args) {
            (Op::Var(_), _) => vec![term],
            (_, [bound @ .., body]) if op.binds() => {
                self.free(*body).iter().copied().filter(|v| !bound.contains(v)).collect()
            }
            _ if sets.all(|set| set == first) => return first,
            _ => {
                let mut all: Vec<TermId> =
                    args.iter().flat_map(|&a| self.free(a)).copied().collect();
                all.sort_unstable();
                all.dedup();
                all
            }
        };
        self.variable_sets.insert_full(variables).0 as u32
    }

    pub fn op(&self, term: TermId) -> Op {
        spend(1);
        self.nodes[term.index()].op
    }

    pub fn sort(&self, term: TermId) -> SortId {
        self.nodes[term.index()].sort
    }

    pub fn args(&self, term: TermId) -> &[TermId] {
        spend(2);
        self.nodes[term.index()].args(&self.args)
    }

    /// The bound variables that occur free in a term, in the order of their ids.
    pub fn free(&self, term: TermId) -> &[TermId] {
        &self.variable_sets[self.nodes[term.index()].free as usize]
    }

    pub fn is_closed(&self, term: TermId) -> bool {
        self.nodes[term.index()].free == 0
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub fn int(&mut self, value: impl Into<Int>) -> TermId {
        self.numeral(value.into(), SortId::INT)
    }

    /// See `Op::Numeral`.
    pub fn numeral(&mut self, value: Int, sort: SortId) -> TermId {
        spend_on_number(value.bit_len());
        let index = self.integers.insert_full(value).0 as u32;
        self.make(Op::Numeral(index), &[], sort)
    }

    pub fn decimal(&mut self, value: Rational) -> TermId {
        spend_on_number(value.numerator().bit_len());
        spend_on_fraction(value.denominator().bit_len());
        let index = self.rationals.insert_full(value).0 as u32;
        self.make(Op::Decimal(index), &[], SortId::REAL)
    }

    pub fn text(&mut self, value: &str) -> TermId {
        let index = self.text_index(value);
        self.make(Op::Text(index), &[], SortId::STRING)
    }

    pub fn text_index(&mut self, value: &str) -> u32 {
        self.texts.insert_full(value.to_owned()).0 as u32
    }

    pub fn integer_at(&self, index: u32) -> &Int {
        &self.integers[index as usize]
    }

    pub fn rational_at(&self, index: u32) -> &Rational {
        &self.rationals[index as usize]
    }

    pub fn text_at(&self, index: u32) -> &str {
        &self.texts[index as usize]
    }

    /// The value of a literal of sort `Int`.
    pub fn as_int(&self, term: TermId) -> Option<&Int> {
        match self.op(term) {
            Op::Numeral(index) if self.sort(term) == SortId::INT => Some(self.integer_at(index)),
            _ => None,
        }
    }

    /// Whether a term multiplies two factors that are not numbers.
    pub fn is_nonlinear_product(&self, term: TermId) -> bool {
        let varies = |&&factor: &&TermId| match (self.op(factor), self.args(factor)) {
            (Op::Neg, &[number]) => !self.op(number).is_literal(),
            (op, _) => !op.is_literal(),
        };
        self.op(term) == Op::Mul && self.args(term).iter().filter(varies).count() > 1
    }

    pub fn fresh_variable(&mut self, sort: SortId) -> TermId {
        self.next_variable = self.next_variable.checked_add(1).unwrap_or(Self::NUMBERED_VARIABLES);
        self.make(Op::Var(self.next_variable), &[], sort)
    }

    /// The curried function from `variables` to `body`.
    pub fn lambda(&mut self, variables: &[TermId], body: TermId) -> TermId {
        variables.iter().rfold(body, |body, &x| {
            let sort = self.intern_sort(SortKind::Array(self.sort(x), self.sort(body)));
            self.make(Op::Lambda, &[x, body], sort)
        })
    }

    fn add_symbol(&mut self, name: &str, rank: (&[SortId], SortId), origin: Origin) -> SymbolId {
        let (name, parameters, result) = (name.to_owned(), rank.0.to_vec(), rank.1);
        self.symbols.push(Symbol { name, parameters, result, origin });
        SymbolId(self.symbols.len() as u32 - 1)
    }

    /// For the reader alone, which a test enforces.
    pub fn user_function(&mut self, name: &str, parameters: &[SortId], result: SortId) -> SymbolId {
        self.add_symbol(name, (parameters, result), Origin::Declared)
    }

    /// A function of the input language that the user did not declare.
    pub fn input_function(
        &mut self,
        name: &str,
        parameters: &[SortId],
        result: SortId,
    ) -> SymbolId {
        self.add_symbol(name, (parameters, result), Origin::Auxiliary)
    }

    /// Whether a symbol is a set that must lie within the universe of its sort.
    pub fn is_declared_set(&self, symbol: SymbolId) -> bool {
        let Symbol { parameters, result, origin, .. } = self.symbol(symbol);
        *origin == Origin::Declared
            && parameters.is_empty()
            && matches!(self.kind(*result), SortKind::Set(_))
    }

    pub fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol.index()]
    }

    pub fn app(&mut self, symbol: SymbolId, args: &[TermId]) -> TermId {
        self.make(Op::App(symbol), args, self.symbol(symbol).result)
    }

    pub fn fresh_function(
        &mut self,
        name: &str,
        parameters: &[SortId],
        result: SortId,
    ) -> SymbolId {
        self.add_symbol(name, (parameters, result), Origin::Kernel)
    }

    pub fn fresh_constant(&mut self, name: &str, sort: SortId) -> TermId {
        let symbol = self.fresh_function(name, &[], sort);
        self.app(symbol, &[])
    }

    /// A formula for all values of its free variables.
    pub fn universal_closure(&mut self, formula: TermId) -> TermId {
        if self.is_closed(formula) {
            return formula;
        }
        self.make(Op::Forall, &[self.free(formula), &[formula]].concat(), SortId::BOOL)
    }

    /// A constant that is lowered as a user's would be, though no script can name it.
    pub fn fresh_input(&mut self, name: &str, sort: SortId) -> TermId {
        let symbol = self.input_function(name, &[], sort);
        self.app(symbol, &[])
    }

    /// Returns the payload for `Op::TreeIn`.
    pub fn declare_tree_language(&mut self, language: TreeLanguage) -> u32 {
        self.tree_languages.push(language);
        self.tree_languages.len() as u32 - 1
    }

    pub fn tree_language(&self, index: u32) -> &TreeLanguage {
        &self.tree_languages[index as usize]
    }

    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.nodes.len(),
            args: self.args.len(),
            symbols: self.symbols.len(),
            integers: self.integers.len(),
            rationals: self.rationals.len(),
            texts: self.texts.len(),
            variable_sets: self.variable_sets.len(),
            tree_languages: self.tree_languages.len(),
        }
    }

    pub fn count_since(&self, mark: Mark) -> usize {
        self.nodes.len().saturating_sub(mark.nodes)
    }

    /// Drops every term and symbol made since `mark`. Their ids will be used again.
    pub fn truncate(&mut self, mark: Mark) {
        for index in mark.nodes..self.nodes.len() {
            let hash = self.nodes[index].hash(&self.args);
            if let Ok(entry) = self.table.find_entry(hash, |term| term.index() == index) {
                entry.remove();
            }
        }
        self.nodes.truncate(mark.nodes);
        self.args.truncate(mark.args);
        self.symbols.truncate(mark.symbols);
        self.definitions.retain(|symbol, _| symbol.index() < mark.symbols);
        self.comprehensions.retain(|symbol, _| symbol.index() < mark.symbols);
        self.orders.retain(|symbol, _| symbol.index() < mark.symbols);
        self.integers.truncate(mark.integers);
        self.rationals.truncate(mark.rationals);
        self.texts.truncate(mark.texts);
        self.variable_sets.truncate(mark.variable_sets);
        self.tree_languages.truncate(mark.tree_languages);
        // What a runaway check has left must not count against the memory of the next.
        if self.nodes.capacity() > ROOM_KEPT.max(4 * self.nodes.len()) {
            self.nodes.shrink_to_fit();
            self.args.shrink_to_fit();
            self.table.shrink_to_fit(|term| self.nodes[term.index()].hash(&self.args));
            self.integers.shrink_to_fit();
            self.variable_sets.shrink_to_fit();
        }
    }
}
