//! Small questions about terms, and builders that simplify nothing.

use super::{Op, SortId, SortKind, TermId, Terms};

impl Terms {
    pub fn mentions(&self, term: TermId, variable: TermId) -> bool {
        self.free(term).contains(&variable)
    }

    pub fn is_set(&self, term: TermId) -> bool {
        matches!(self.kind(self.sort(term)), SortKind::Set(_))
    }

    pub fn is_sequence(&self, sort: SortId) -> bool {
        matches!(self.kind(sort), SortKind::Seq(_))
    }

    /// The sorts that a function or collection takes and gives.
    pub fn signature_of(&self, function: TermId) -> (SortId, SortId) {
        self.index_and_cell(self.sort(function)).unwrap_or((SortId::INT, SortId::INT))
    }

    pub fn select(&mut self, function: TermId, argument: TermId) -> TermId {
        self.make(Op::Select, &[function, argument], self.signature_of(function).1)
    }

    pub fn bag_of(&mut self, vector: TermId) -> TermId {
        let sort = self.intern_sort(SortKind::Bag(self.signature_of(vector).1));
        self.make(Op::VecBagOf, &[vector], sort)
    }

    /// Of `Int` or `Real`.
    pub fn zero_of(&mut self, sort: SortId) -> TermId {
        if sort == SortId::REAL { self.decimal(0.into()) } else { TermId::ZERO }
    }

    pub fn is_zero(&self, term: TermId) -> bool {
        term == TermId::ZERO
            || matches!(self.op(term), Op::Decimal(index) if self.rational_at(index).is_zero())
    }
}
