//! The ground solver behind one small trait. It knows nothing of collections: a term of collection
//! sort, like one of a declared sort or `String`, is an opaque value with equality. Literals of such
//! a sort (`Op::Numeral`, `Op::Text`) are pairwise distinct.

use crate::budget::{Budget, Reason};
use crate::model::{Model, Value};
use crate::term::{TermId, Terms};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Sat,
    Unsat,
    /// The engine gave up or used up its effort, and is still usable.
    Unknown(String),
}

/// One incremental solver.
pub trait Engine {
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
    /// After `Sat` in `Mode::Quantified`: the whole model, when the engine can give it.
    fn model(&mut self, terms: &mut Terms) -> Result<Option<Model>, Reason>;
}

/// What an engine is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Quantifier-free formulas, with arrays opaque.
    Ground,
    /// As `Ground`, but arrays are the engine's own, with `Select`, `Store` and `Eq`.
    Arrays,
    /// The engine's own arrays, `ConstArray`, `Lambda`, quantifiers and patterns.
    Quantified,
}

/// Opens engines. Several may be open at once, each with its own assertions.
#[derive(Default)]
pub struct Engines {
    /// The command line of a solver on a pipe; `None` for the linked Z3.
    pub command: Option<Vec<String>>,
    pub seed: u32,
}

impl Engines {
    /// An engine without assertions.
    pub fn open(&mut self, _mode: Mode) -> Result<Box<dyn Engine>, Reason> {
        Err(Reason::Engine("no engine yet".to_owned()))
    }

    /// Drops every term and symbol id held here. No engine may be open.
    pub fn forget(&mut self) {}

    /// Time spent inside engines so far.
    pub fn time(&self) -> std::time::Duration {
        std::time::Duration::ZERO
    }
}
