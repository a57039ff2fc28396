//! The assertions in their scopes, and how much of the term store they need.
//!
//! Terms can only be dropped from the end of the store. So the stack remembers how far the store
//! went when it last gained something that must stay, and a `pop` winds that point back.

use crate::smtlib::Level;
use crate::solver::optimise::Objective;
use crate::term::{Map, Mark, Rational, TermId, Terms};

pub struct Assertion {
    pub formula: TermId,
    /// Set when the assertion is to be tracked for unsat cores.
    pub name: Option<Box<str>>,
    /// The assertion as it was written, when the script asked for that to be kept.
    pub text: Option<Box<str>>,
}

/// What a model should do well at.
pub enum Goal {
    Extreme { objective: Objective, name: Box<str> },
    Soft { formula: TermId, weight: Rational, group: Box<str> },
}

pub(super) struct Scope {
    pub(super) goals: usize,
    pub(super) assertions: usize,
    pub(super) names: Level,
    pub(super) live: Mark,
    /// The number of scopes open once this entry's were pushed: one `push` may open many.
    pub(super) depth: u64,
}

pub struct Stack {
    pub assertions: Vec<Assertion>,
    pub goals: Vec<Goal>,
    /// By the position of a Horn clause, what it calls the variables at its top.
    pub variable_names: Map<usize, Vec<Box<str>>>,
    /// Whether declarations outlive their scope.
    pub global: bool,
    /// The depth of the outermost scope that lacks a declaration, or an assertion, which its script
    /// takes to be there.
    pub lacks_declaration: Option<u64>,
    pub lacks_assertion: Option<u64>,
    pub(super) scopes: Vec<Scope>,
    pub(super) start: Mark,
    /// No name or assertion refers to a later term.
    pub(super) live: Mark,
    /// No `Term` and no global declaration refers to a later one.
    pub(super) pinned: Mark,
}

impl Stack {
    pub fn new(terms: &Terms) -> Stack {
        let start = terms.mark();
        let (assertions, scopes, lacks_declaration, lacks_assertion) = Default::default();
        Stack {
            assertions,
            lacks_declaration,
            lacks_assertion,
            goals: Vec::new(),
            variable_names: Map::default(),
            global: false,
            scopes,
            start,
            live: start,
            pinned: start,
        }
    }

    pub fn depth(&self) -> u64 {
        self.scopes.last().map_or(0, |scope| scope.depth)
    }
}
