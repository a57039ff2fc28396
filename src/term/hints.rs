//! What a script says for the engine's benefit alone: the attributes of quantifiers, and which
//! relations it may decide as orders. None of it changes a meaning.

use super::{Hint, Op, SymbolId, TermId, Terms};

/// The attributes of a quantifier.
#[derive(Debug, Default)]
pub struct Hints<'t> {
    /// Each is an `Op::Trigger`.
    pub triggers: Vec<TermId>,
    /// The terms after `:no-pattern`.
    pub excluded: Vec<TermId>,
    pub weight: Option<u32>,
    pub id: Option<&'t str>,
}

/// Z3's special relations. All are reflexive, antisymmetric and transitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Partial,
    Linear,
    /// What lies below one element is linearly ordered.
    Tree,
    /// So is what lies above one.
    PiecewiseLinear,
}

impl Terms {
    pub fn hints(&self, quantifier: TermId) -> Hints<'_> {
        let body = self.args(quantifier).last().filter(|&&body| self.op(body) == Op::Patterns);
        let mut hints = Hints::default();
        for &hint in body.map_or(&[][..], |&body| &self.args(body)[1..]) {
            match self.op(hint) {
                Op::Hint(Hint::NoPattern) => hints.excluded.extend(self.args(hint)),
                Op::Hint(Hint::Weight(weight)) => hints.weight = Some(weight),
                Op::Hint(Hint::Id(text)) => hints.id = Some(self.text_at(text)),
                _ => hints.triggers.push(hint),
            }
        }
        hints
    }

    /// The body of a quantifier, without the hints around it.
    pub fn without_hints(&self, body: TermId) -> TermId {
        if self.op(body) == Op::Patterns { self.args(body)[0] } else { body }
    }

    /// Notes that a relation is the order with this number. Its axioms are asserted besides.
    pub fn mark_order(&mut self, relation: SymbolId, order: Order, number: u32) {
        self.orders.insert(relation, (order, number));
    }

    pub fn special_order(&self, relation: SymbolId) -> Option<(Order, u32)> {
        self.orders.get(&relation).copied()
    }
}
