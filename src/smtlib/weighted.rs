//! Z3's pseudo-Boolean operators. Each compares a sum of `ite`s with a number, and is read as that.

use super::elaborate::Elaborator;
use super::error::Result;
use super::sexp::Sexp;
use crate::term::{Op, SortId, TermId};

pub const NAMES: [&str; 5] = ["at-most", "at-least", "pble", "pbge", "pbeq"];

impl Elaborator<'_, '_> {
    /// `((_ at-most k) p ...)`, or `((_ pble k weight ...) p ...)`.
    pub(super) fn weighted(
        &mut self,
        head: Sexp,
        indices: &[Sexp],
        args: &[TermId],
    ) -> Result<TermId> {
        let (name, has_weights) = (head.text(), head.text().starts_with("pb"));
        let flags = self.fit(name, &vec![SortId::BOOL; args.len()], args)?;
        if indices.len() != 1 + if has_weights { flags.len() } else { 0 } {
            let weights = if has_weights { ", and a weight for each argument" } else { "" };
            return Err(head.expected(&format!("a bound after it{weights}")));
        }
        let mut numbers = Vec::new();
        for index in indices {
            let number = self.number(index.text()).filter(|&own| self.terms.as_int(own).is_some());
            numbers.push(number.ok_or_else(|| index.expected("an integer"))?);
        }
        numbers.resize(1 + flags.len(), TermId::ONE);
        let t = &mut *self.terms;
        let weighed =
            |(&flag, &weight)| t.make(Op::Ite, &[flag, weight, TermId::ZERO], SortId::INT);
        let total = match Vec::from_iter(flags.iter().zip(&numbers[1..]).map(weighed))[..] {
            [] => TermId::ZERO,
            [only] => only,
            ref parts => t.make(Op::Add, parts, SortId::INT),
        };
        Ok(match name {
            "at-most" | "pble" => t.make(Op::Le, &[total, numbers[0]], SortId::BOOL),
            "at-least" | "pbge" => t.make(Op::Le, &[numbers[0], total], SortId::BOOL),
            _ => t.make(Op::Eq, &[total, numbers[0]], SortId::BOOL),
        })
    }
}
