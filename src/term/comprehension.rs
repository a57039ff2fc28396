//! A comprehension is a new set that holds exactly the values that satisfy a predicate. Only a finite
//! one exists, so that is a condition, and it travels with each formula that mentions the set.

use super::{Op, OrderedSet, SortId, SymbolId, TermId, Terms};

impl Terms {
    /// `predicate` is a closed `lambda`.
    pub fn comprehension(&mut self, predicate: TermId, sort: SortId) -> TermId {
        let symbol = self.input_function("set.comprehension", &[], sort);
        self.comprehensions.insert(symbol, predicate);
        self.app(symbol, &[])
    }

    pub fn predicate_of(&self, comprehension: SymbolId) -> Option<TermId> {
        self.comprehensions.get(&comprehension).copied()
    }

    /// What asserting a formula says: that it holds, and that its comprehensions exist.
    pub fn with_side_conditions(&mut self, formula: TermId) -> TermId {
        let (mut parts, mut next) = (OrderedSet::from_iter([formula]), 0);
        while let Some(&part) = parts.get_index(next).filter(|_| !self.comprehensions.is_empty()) {
            next += 1;
            for set in self.subterms_through_definitions(&[part]) {
                if let Op::App(symbol) = self.op(set)
                    && let Some(predicate) = self.predicate_of(symbol)
                    && let &[x, belongs] = self.args(predicate)
                {
                    let member = self.make(Op::Member, &[x, set], SortId::BOOL);
                    let same = self.make(Op::Eq, &[member, belongs], SortId::BOOL);
                    parts.insert(self.make(Op::Forall, &[x, same], SortId::BOOL));
                }
            }
        }
        match parts.len() {
            1 => formula,
            _ => self.make(Op::And, &Vec::from_iter(parts), SortId::BOOL),
        }
    }
}
