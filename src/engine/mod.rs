//! The ground solver behind one small trait. It knows nothing of collections: a term of collection
//! sort, like one of a declared sort or `String`, is an opaque value with equality. Literals of such
//! a sort (`Op::Numeral`, `Op::Text`) are pairwise distinct.

#[expect(unsafe_code, reason = "calls Z3")]
mod linked;
mod numbering;
mod pipe;
mod scopes;
#[cfg(test)]
mod tests;
mod timed;
mod tuning;

use std::time::Duration;

use crate::budget::{Budget, Reason};
use crate::model::{Fill, Graph, Model, Value};
use crate::term::{Int, Op, OrderedSet, Size, SortId, SortKind, TermId, Terms};
pub use linked::{Found, Spacer, in_background};
use timed::Clock;
pub use tuning::Tuning;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Sat,
    Unsat,
    /// The engine gave up or used up its effort, and is still usable.
    Unknown(String),
}

/// One incremental solver.
pub trait Engine: Send {
    fn assert(&mut self, terms: &Terms, formula: TermId) -> Result<(), Reason>;
    fn push(&mut self) -> Result<(), Reason>;
    fn pop(&mut self) -> Result<(), Reason>;
    /// `assumptions` are Boolean constants or their negations. `effort` bounds the work in Z3's
    /// resource units, which do not depend on the clock.
    fn check(
        &mut self,
        terms: &Terms,
        assumptions: &[TermId],
        effort: Option<u32>,
        budget: &Budget,
    ) -> Result<Verdict, Reason>;
    /// After `Unsat`: assumptions that suffice for it.
    fn core(&mut self, terms: &Terms) -> Result<Vec<TermId>, Reason>;
    /// After `Sat`: the values of closed terms, all in one model until the next `check`. An opaque
    /// value that equals a literal is that literal; the others get the lowest numbers that no literal
    /// has, or, for strings, texts that none has.
    fn values(&mut self, terms: &Terms, of: &[TermId]) -> Result<Vec<Value>, Reason>;
    /// After `Sat`, outside `Mode::Ground`: the whole model, when the engine can give it. In
    /// `Mode::Matching`, also after `Unknown`: what can be read of its candidate.
    fn model(&mut self, terms: &mut Terms) -> Result<Option<Model>, Reason>;
    /// Where `model` may be called: the truth of a formula, if the engine had need to settle it.
    fn truth(&mut self, _: &Terms, _formula: TermId) -> Option<bool> {
        None
    }
}

/// What an engine is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Quantifier-free formulas, with arrays opaque.
    Ground,
    /// The engine's own arrays, `ConstArray`, `Lambda`, quantifiers and patterns.
    Quantified,
    /// As `Quantified`, for a script as it was written. An operator that the engine lacks is an
    /// uninterpreted function, so `Unsat` holds and `Sat` is only a candidate.
    Matching,
}

impl Mode {
    /// Whether an engine sees only equality on this sort.
    fn hides(self, terms: &Terms, sort: SortId) -> bool {
        use SortKind::{Array, BitVec, Bool, Datatype, Int, Real};
        match terms.kind(sort) {
            Bool | Int | Real | BitVec(_) | Datatype(_) => false,
            Array(..) => self == Mode::Ground,
            _ => true,
        }
    }

    /// Whether Z3 may wrongly take the indices of an array to be infinitely many. It does so for any
    /// sort that is built from one whose size it cannot see.
    fn misjudges(self, terms: &Terms, index: SortId) -> bool {
        let (mut seen, mut stack) = (OrderedSet::default(), vec![index]);
        while let Some(sort) = stack.pop() {
            if seen.insert(sort) && !self.hides(terms, sort) {
                stack.extend(parts(terms, sort));
            }
        }
        let is_judged_well = self.hides(terms, index) && linked::version() >= (5, 5, 0);
        !is_judged_well
            && seen.iter().any(|&sort| self.hides(terms, sort))
            && terms.size(index) != Size::Infinite
    }

    /// Whether a term gives every cell of an array whose indices Z3 misjudges.
    fn fills_unknown_domain(self, terms: &Terms, term: TermId) -> bool {
        matches!(
            (terms.op(term), terms.kind(terms.sort(term))),
            (Op::ConstArray | Op::Lambda, SortKind::Array(index, _)) if self.misjudges(terms, index)
        )
    }

    /// Z3 makes a constant array or a `lambda` of a universal that reads an array at its variable.
    fn may_read_at_variable(self, terms: &Terms, index: SortId) -> Result<(), Reason> {
        match !self.hides(terms, index) && self.misjudges(terms, index) {
            true => Err(failure("every cell of an array over indices of unknown number")),
            false => Ok(()),
        }
    }

    /// Refuses a read that Z3 may draw a false conclusion from.
    fn admits(self, terms: &Terms, term: TermId) -> Result<(), Reason> {
        match (terms.op(term), terms.args(term)) {
            (Op::Select, &[array, at])
                if matches!(terms.op(at), Op::Var(_))
                    && matches!(terms.kind(terms.sort(array)), SortKind::Array(..)) =>
            {
                self.may_read_at_variable(terms, terms.sort(at))
            }
            _ => Ok(()),
        }
    }

    /// The datatypes that an engine sees within `root`, but for those that it has already.
    fn datatypes_within(
        self,
        terms: &Terms,
        root: SortId,
        known: impl Fn(SortId) -> bool,
    ) -> OrderedSet<SortId> {
        let (mut reached, mut stack) = (OrderedSet::default(), vec![root]);
        while let Some(sort) = stack.pop() {
            if !known(sort) && !self.hides(terms, sort) && reached.insert(sort) {
                stack.extend(parts(terms, sort));
            }
        }
        reached.retain(|&sort| terms.datatype(sort).is_some());
        reached
    }
}

/// The sorts that an array or a datatype is built from.
fn parts(terms: &Terms, sort: SortId) -> Vec<SortId> {
    let constructors = terms.datatype(sort).into_iter().flat_map(|data| &data.constructors);
    match terms.kind(sort) {
        SortKind::Array(index, cell) => vec![index, cell],
        _ => constructors.flat_map(|each| &each.fields).map(|field| field.sort).collect(),
    }
}

/// Whether an engine with arrays gives a sort, and each sort within it, its meaning.
pub fn is_plain_sort(terms: &Terms, root: SortId) -> bool {
    use SortKind::{Array, BitVec, Bool, Datatype, Declared, Int, Real, String};
    let (mut seen, mut stack) = (OrderedSet::default(), vec![root]);
    while let Some(sort) = stack.pop() {
        match terms.kind(sort) {
            Bool | Int | Real | String | BitVec(_) | Declared(_) => {}
            _ if !seen.insert(sort) => {}
            Array(..) | Datatype(_) => stack.extend(parts(terms, sort)),
            _ => return false,
        }
    }
    true
}

/// Whether an engine with arrays and quantifiers gives an operator its meaning, on plain sorts.
pub fn is_plain_operator(op: Op) -> bool {
    op <= Op::ConstArray && op != Op::Nth
}

/// Opens engines over one term store. Several may be open at once, each with its own assertions.
#[derive(Default)]
pub struct Engines {
    /// The command line of a solver on a pipe; `None` for the linked Z3.
    pub command: Option<Vec<String>>,
    pub seed: u32,
    linked: linked::Linked,
    /// Apart from the rest, so that a search that must be abandoned does not take its state along.
    matching: linked::Linked,
    piped: pipe::Piped,
    clock: Clock,
}

impl Engines {
    /// Starts the linked Z3 on a second thread, so that it is ready when the input has been read.
    pub fn warm_up(&mut self) {
        if self.command.is_none() {
            self.linked.warm_up(self.seed);
        }
    }

    /// An engine without assertions.
    pub fn open(&mut self, mode: Mode) -> Result<Box<dyn Engine>, Reason> {
        self.clock.time(|| match &self.command {
            Some(command) => Ok(self.clock.attach(self.piped.open(command, mode, self.seed)?)),
            None => Ok(self.clock.attach(self.linked.open(mode, self.seed, None)?)),
        })
    }

    /// The linked Z3 in `Mode::Matching`, set up as the `z3` command would be.
    pub fn open_matching(&mut self, tuning: &Tuning, seed: u32) -> Result<Box<dyn Engine>, Reason> {
        self.matching.take_unused_context(&mut self.linked);
        // Z3 orders terms by when they were made, and a new search should not inherit that.
        self.matching.keep_ids_below(0, 0);
        let open = || self.matching.open(Mode::Matching, seed, Some(tuning.clone()));
        Ok(self.clock.attach(self.clock.time(open)?))
    }

    /// Drops the ids that `Terms::truncate` has just freed, at a cost in proportion to their number.
    /// Open engines stay open, and lose their models. They must have popped what held those terms.
    pub fn truncate(&mut self, terms: &Terms) {
        self.keep_ids_below(terms.count(), terms.symbol_count());
    }

    /// Drops every term and symbol id held here. No engine may be open.
    pub fn forget(&mut self) {
        self.keep_ids_below(0, 0);
    }

    /// Starts over for another store, in which even the sorts may differ. No engine may be open.
    pub fn renew(&mut self) {
        (self.linked, self.matching) = Default::default();
        self.piped.note_truncation();
    }

    fn keep_ids_below(&mut self, terms: usize, symbols: usize) {
        self.linked.keep_ids_below(terms, symbols);
        self.matching.keep_ids_below(terms, symbols);
        self.piped.note_truncation();
    }

    /// Time spent inside engines so far.
    pub fn time(&self) -> Duration {
        self.clock.total()
    }
}

/// The version of the linked Z3, as `5.5.0`.
pub fn linked_version() -> String {
    let (major, minor, build) = linked::version();
    format!("{major}.{minor}.{build}")
}

fn failure(what: impl Into<String>) -> Reason {
    Reason::Engine(what.into())
}

/// An array value. Of several points with one key, the first stands.
fn table(default: Value, runs: Vec<(Int, Fill)>, mut points: Vec<(Value, Value)>) -> Value {
    points.sort_by(|a, b| a.0.cmp(&b.0));
    points.dedup_by(|a, b| a.0 == b.0);
    points.retain(|(_, cell)| !runs.is_empty() || *cell != default);
    Value::Graph(Graph { default, runs, points }.into())
}
