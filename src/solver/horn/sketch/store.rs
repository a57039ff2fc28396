//! The functions that stand for parts and totals, and what is known of each.

use crate::term::{Map, Op, OrderedSet, SortId, SymbolId, TermId, Terms};

/// Of a total; `None` for all indices.
pub type Range = Option<[TermId; 2]>;

/// From a value to a part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    At(TermId),
    Field(u32),
    Length,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Key {
    /// A part of a constant, or else of any value that comes as the first argument.
    Part(Option<TermId>, SortId, Vec<Step>),
    Operator(Op, Vec<SortId>),
    Term(TermId),
    Total(TermId, Ask),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ask {
    Sum,
    SumOfRange,
    IsFinite,
}

/// Of a total, whose arguments are the parameters and then perhaps a range.
#[derive(Clone)]
pub struct Summand {
    pub parameters: Vec<TermId>,
    pub variable: TermId,
    pub body: TermId,
    /// From the parameters and an index, to the total below it, so that ranges split without cases.
    pub running: SymbolId,
}

/// What is known of a function's results.
#[derive(Clone)]
pub enum Role {
    /// Further variables of a lemma are universal.
    Defined {
        parameters: Vec<TermId>,
        lemmas: Vec<TermId>,
    },
    Total(Summand),
}

#[derive(Default)]
pub struct Sketch {
    /// If set, sequences have at most so many cells, and totals are exact on the values that are allowed.
    pub(super) longest: Option<usize>,
    /// If set, only so many elements of each declared sort are used.
    pub(super) world: Option<usize>,
    /// That sequences are so short.
    pub(super) limits: OrderedSet<TermId>,
    pub(super) parts: Map<(TermId, Vec<Step>), TermId>,
    pub(super) totals: Map<(TermId, TermId, Range, Ask), TermId>,
    symbols: Map<Key, SymbolId>,
    pub(super) roles: Map<SymbolId, Role>,
    pub(super) instances: Map<(TermId, Vec<TermId>), TermId>,
}

pub fn elements(t: &mut Terms, sort: SortId, count: usize) -> Vec<TermId> {
    (0..count).map(|number| t.numeral(number.into(), sort)).collect()
}

impl Sketch {
    /// For finding models, where one that is missed does no harm.
    pub fn of_small_values(longest: usize, world: Option<usize>) -> Sketch {
        Sketch { longest: Some(longest), world, ..Sketch::default() }
    }

    pub fn has_totals(&self) -> bool {
        self.roles.values().any(|role| matches!(role, Role::Total(_)))
    }

    pub fn is_for_small_values(&self) -> bool {
        self.longest.is_some()
    }

    /// An input term as one for the engine. Its free variables stay.
    pub fn ground(&mut self, t: &mut Terms, term: TermId) -> TermId {
        self.part(t, term, &[])
    }

    /// The function for a key, and whether it is new.
    pub(super) fn apply(
        &mut self,
        t: &mut Terms,
        key: Key,
        args: &[TermId],
        sort: SortId,
    ) -> (TermId, bool) {
        let before = self.symbols.len();
        let symbol = *self.symbols.entry(key).or_insert_with(|| {
            let sorts = Vec::from_iter(args.iter().map(|&arg| t.sort(arg)));
            t.fresh_function("f", &sorts, sort)
        });
        (t.app(symbol, args), self.symbols.len() > before)
    }

    pub(super) fn give_role(&mut self, t: &Terms, application: TermId, role: Role) {
        if let Op::App(symbol) = t.op(application) {
            self.roles.insert(symbol, role);
        }
    }

    /// A function of the free variables of a term, with what `lemmas` says of its result.
    pub(super) fn named(
        &mut self,
        t: &mut Terms,
        term: TermId,
        lemmas: impl FnOnce(&mut Terms, TermId) -> Vec<TermId>,
    ) -> TermId {
        let parameters = t.free(term).to_vec();
        let (name, is_new) = self.apply(t, Key::Term(term), &parameters, t.sort(term));
        if is_new {
            let lemmas = lemmas(t, name).into_iter().map(|lemma| self.ground(t, lemma)).collect();
            self.give_role(t, name, Role::Defined { parameters, lemmas });
        }
        name
    }
}
