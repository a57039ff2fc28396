//! When a fact is worth stating, and at which terms. Nothing here is trusted: it hands what it finds to a
//! rule or a rewriting pass, which holds for any data or checks it first. A fault here can only cost time.

mod activate;
mod argue;
mod bridge;
mod chain;
mod finite;
mod further;
mod image;
mod kernel;
mod prefix;
mod real;
mod recurrence;
mod recursion;
pub mod relation;
mod slices;
mod source;
mod survey;

pub use argue::Plan;
pub use bridge::{Extent, Wiring};
pub use further::Further;
pub use kernel::{Kernel, Universal};
pub use slices::Slices;

use std::ops::{Deref, DerefMut};

use crate::budget::{Budget, Reason};
use crate::engine::Engines;
use crate::lower::{Options, Role};
use crate::model::Value;
use crate::rewrite::Input;
use crate::rules::{self, Abstraction, Basis, Lemma, Reply};
use crate::scoped::{Scoped, scoped};
use crate::term::{TermId, Terms};

/// The ground abstraction, with the forms that it depends on and the facts that those call for.
#[derive(Default)]
pub struct Facts {
    abstraction: Abstraction,
    pub kernel: Kernel,
    pub input: survey::Survey,
    pub recursion: recursion::Recursion,
    active: activate::Active,
    counting: finite::Counting,
    real_sums: real::RealSums,
    bridges: bridge::Bridges,
    recurrences: recurrence::Recurrences,
}
// The abstraction has an engine, so entering and leaving it can fail.
scoped!(Facts:
    kernel, input, recursion, active, counting, real_sums, bridges, recurrences; abstraction
);

impl Deref for Facts {
    type Target = Abstraction;

    fn deref(&self) -> &Abstraction {
        &self.abstraction
    }
}

impl DerefMut for Facts {
    fn deref_mut(&mut self) -> &mut Abstraction {
        &mut self.abstraction
    }
}

impl Facts {
    pub fn new(options: Options) -> Facts {
        Facts { abstraction: Abstraction::new(options), ..Facts::default() }
    }

    pub fn into_abstraction(self) -> Abstraction {
        self.abstraction
    }

    /// The asserted formulas, without their kinds.
    pub fn formulas(&self) -> Vec<TermId> {
        self.asserted().iter().map(|&(_, formula)| formula).collect()
    }

    /// A law at some kernel terms, with a `lambda` for each function.
    pub fn law(&mut self, t: &mut Terms, law: (Basis, &str), terms: &[TermId]) -> Option<Lemma> {
        self.law_with_points(t, law, terms).map(|(lemma, _)| lemma)
    }

    /// The same, and its witnesses.
    pub fn law_with_points(
        &mut self,
        t: &mut Terms,
        law: (Basis, &str),
        terms: &[TermId],
    ) -> Option<(Lemma, Vec<TermId>)> {
        let arguments = Vec::from_iter(terms.iter().map(|&term| Input::of_kernel(t, term)));
        rules::law(t, self, law, &arguments, Role::Plain)
    }

    /// States a law that brings no form to check.
    fn remark(&mut self, t: &mut Terms, law: (Basis, &str), terms: &[TermId]) {
        let lemma = self.law(t, law, terms).map(|lemma| lemma.unchecked(t));
        self.learn(t, lemma);
    }

    /// A new constant that implies `wish`.
    pub fn wish(&mut self, t: &mut Terms, wish: TermId) -> TermId {
        let lemma = self.switched(t, Basis::Preference, wish);
        let switch = lemma.premise();
        self.learn(t, lemma);
        switch
    }

    pub fn open_scope(&mut self, t: &mut Terms, engines: &mut Engines) -> Result<(), Reason> {
        self.lower_definitions(t);
        self.abstraction.push(t, engines, &self.input.widths())?;
        self.enter();
        Ok(())
    }

    pub fn close_scope(&mut self) -> Result<(), Reason> {
        self.leave();
        self.abstraction.pop()
    }

    /// Whether the abstraction has a model in which `assumptions` hold, or else which of them it used.
    pub fn solve(
        &mut self,
        t: &mut Terms,
        engines: &mut Engines,
        assumptions: &[TermId],
        limits: (Option<u32>, &Budget),
    ) -> Result<Reply<()>, Reason> {
        if self.asserted().is_empty() && self.kernel.reads.is_empty() {
            return self.intact().map(Reply::Found);
        }
        self.abstraction.solve(t, (engines, &self.input.widths()), assumptions, limits)
    }

    /// After `solve` has found a model: the values of the kernel's reads, in order.
    pub fn values(&mut self, t: &mut Terms) -> Result<Vec<Value>, Reason> {
        self.abstraction.values_of(t, &self.kernel.reads)
    }
}
