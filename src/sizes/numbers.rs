//! A written problem with what it counts as numbers between 0 and 1. Their linear relaxation bounds a knapsack, and
//! sees that pigeons outnumber holes, where clause learning tries every way.

use super::bits::Encoding;
use crate::term::{Int, Map, Op, OrderedMap, SortId, TermId, Terms, conjuncts, deep};

struct Numbers<'a> {
    t: &'a mut Terms,
    values: &'a OrderedMap<TermId, Vec<TermId>>,
    /// For a condition, a term that is 1 if it holds and 0 if not.
    flags: Map<TermId, TermId>,
    axioms: Vec<TermId>,
}

/// Each choice between two integers becomes linear in a flag. `values` has those of some constants.
pub fn as_numbers(
    t: &mut Terms,
    formulas: &[TermId],
    values: &OrderedMap<TermId, Vec<TermId>>,
) -> Encoding {
    let mut numbers = Numbers { t, values, flags: Map::default(), axioms: Vec::new() };
    let mut done = Map::default();
    for part in numbers.t.post_order(formulas, |own| !numbers.t.op(own).binds()) {
        let t = &*numbers.t;
        let args = Vec::from_iter(t.args(part).iter().map(|arg| *done.get(arg).unwrap_or(arg)));
        let own = match (t.op(part), &args[..]) {
            (Op::Ite, &[condition, yes, no]) if t.as_int(yes).and(t.as_int(no)).is_some() => {
                let (flag, t) = (numbers.flag(condition), &mut *numbers.t);
                let rise = t.minus(yes, no);
                let rise = t.product(rise, flag);
                t.sum(&[no, rise])
            }
            (op, _) => numbers.t.make(op, &args, t.sort(part)),
        };
        done.insert(part, own);
    }
    let with_inequalities = |own: &TermId| {
        let mut parts = vec![*done.get(own).unwrap_or(own)];
        let clauses = conjuncts(numbers.t, &parts).into_iter();
        parts.extend(clauses.filter_map(|(clause, holds)| numbers.inequality(clause, holds)));
        numbers.t.and(&parts)
    };
    let formulas = formulas.iter().map(with_inequalities).collect();
    Encoding { formulas, axioms: numbers.axioms, constants: Map::default() }
}

impl Numbers<'_> {
    fn new_flag(&mut self, condition: TermId) -> TermId {
        let t = &mut *self.t;
        let flag = t.fresh_input("flag", SortId::INT);
        let is_set = t.le(TermId::ONE, flag);
        self.axioms.extend([
            t.le(TermId::ZERO, flag),
            t.le(flag, TermId::ONE),
            t.eq(condition, is_set),
        ]);
        self.flags.insert(condition, flag);
        flag
    }

    fn flag(&mut self, condition: TermId) -> TermId {
        if let Some(&known) = self.flags.get(&condition) {
            return known;
        }
        let args = self.t.args(condition).to_vec();
        match (self.t.op(condition), &args[..]) {
            (Op::True | Op::False, _) => self.t.indicator(condition),
            (Op::Not, &[inner]) => {
                let opposite = deep(|| self.flag(inner));
                self.t.minus(TermId::ONE, opposite)
            }
            (op @ (Op::And | Op::Or), _) => {
                let parts = Vec::from_iter(args.iter().map(|&own| deep(|| self.flag(own))));
                let (flag, t) = (self.new_flag(condition), &mut *self.t);
                let (sum, others) = (t.sum(&parts), t.int(parts.len() - 1));
                let least = t.minus(sum, others);
                self.axioms.push(if op == Op::And { t.le(least, flag) } else { t.le(flag, sum) });
                let bound = |own| if op == Op::And { t.le(flag, own) } else { t.le(own, flag) };
                self.axioms.extend(parts.into_iter().map(bound));
                flag
            }
            (Op::Eq, &[constant, value] | &[value, constant])
                if let Some(values) = self.values.get(&constant)
                    && values.contains(&value)
                    && self.t.eq(constant, value) == condition =>
            {
                let is_it = Vec::from_iter(values.iter().map(|&own| self.t.eq(constant, own)));
                let flags = Vec::from_iter(is_it.into_iter().map(|own| self.new_flag(own)));
                let (t, all) = (&mut *self.t, flags.iter().map(|&own| (Int::ONE, own)));
                let all = t.combination(all);
                self.axioms.push(t.eq(all, TermId::ONE));
                let weights =
                    Option::<Vec<_>>::from_iter(values.iter().map(|&own| t.as_int(own).cloned()));
                let value = weights.map(|own| t.combination(own.into_iter().zip(flags)));
                self.axioms.extend(value.map(|own| t.eq(constant, own)));
                self.flags[&condition]
            }
            _ => self.new_flag(condition),
        }
    }

    /// What a clause says of the flags, if each of its atoms is counted.
    fn inequality(&mut self, clause: TermId, holds: bool) -> Option<TermId> {
        let t = &*self.t;
        let is_counted = |&own: &TermId| {
            self.flags.contains_key(if t.op(own) == Op::Not { &t.args(own)[0] } else { &own })
        };
        let literals = t.args(clause).to_vec();
        let is_clause = t.op(clause) == if holds { Op::Or } else { Op::And };
        (is_clause && literals.iter().all(is_counted)).then_some(())?;
        let literals = Vec::from_iter(
            literals.into_iter().map(|own| if holds { own } else { self.t.not(own) }),
        );
        let flags = Vec::from_iter(literals.into_iter().map(|own| self.flag(own)));
        let sum = self.t.sum(&flags);
        Some(self.t.le(TermId::ONE, sum))
    }
}
