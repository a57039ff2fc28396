//! Takes out of a clause each variable that a constraint defines, and splits records into their fields.

use super::{Clause, bundle};
use crate::simplify::Guard;
use crate::term::{Map, Op, OrderedMap, OrderedSet, Set, SortId, TermId, Terms, conjuncts, deep};

pub fn is_record(t: &Terms, sort: SortId) -> bool {
    t.datatype(sort).is_some_and(|data| data.constructors.len() == 1)
}

/// Of a record.
pub fn fields(t: &mut Terms, record: TermId) -> Vec<TermId> {
    let sorts = t.field_sorts(t.sort(record), 0).unwrap_or_default().into_iter();
    sorts.zip(0..).map(|(sort, at)| t.simplify(Op::Field(0, at), &[record], sort)).collect()
}

/// As `Terms::simplify`, and it also sees through records and writes.
pub fn rebuild(t: &mut Terms, op: Op, args: &[TermId], sort: SortId) -> TermId {
    let is_built = |t: &Terms, term| t.op(term) == Op::Construct(0) && is_record(t, t.sort(term));
    let pairwise = |t: &mut Terms, a, b| Vec::from_iter(fields(t, a).into_iter().zip(fields(t, b)));
    match (op, args) {
        (Op::Patterns, &[body, ..]) => body,
        (Op::Eq, &[a, b]) if is_built(t, a) || is_built(t, b) => {
            let same = pairwise(t, a, b).into_iter();
            let same = Vec::from_iter(same.map(|(a, b)| deep(|| rebuild(t, op, &[a, b], sort))));
            t.and(&same)
        }
        (Op::Ite, &[test, a, b]) if is_built(t, a) && is_built(t, b) => {
            let parts = pairwise(t, a, b).into_iter();
            let parts = parts.map(|(a, b)| deep(|| rebuild(t, op, &[test, a, b], t.sort(a))));
            let parts = Vec::from_iter(parts);
            t.make(Op::Construct(0), &parts, sort)
        }
        (Op::Select, &[array, at]) => match (t.op(array), t.args(array)) {
            (Op::ConstArray, &[cell]) => cell,
            (Op::Store, &[below, written, cell]) => match t.visibly_equal(written, at) {
                Some(true) => cell,
                Some(false) => deep(|| rebuild(t, op, &[below, at], sort)),
                None => t.make(op, args, sort),
            },
            _ => t.make(op, args, sort),
        },
        _ => t.simplify(op, args, sort),
    }
}

/// Variables with the terms that equal them. No variable depends on itself.
#[derive(Default)]
struct Definitions {
    terms: OrderedMap<TermId, TermId>,
    mentioned: Set<TermId>,
}

impl Definitions {
    fn reaches(&self, t: &Terms, term: TermId, variable: TermId) -> bool {
        let (mut stack, mut seen) = (t.free(term).to_vec(), Set::default());
        while let Some(next) = stack.pop() {
            if next == variable {
                return true;
            } else if self.mentioned.contains(&variable) && seen.insert(next) {
                stack.extend(self.terms.get(&next).map_or(&[][..], |&own| t.free(own)));
            }
        }
        false
    }

    fn learn(&mut self, t: &mut Terms, constraint: TermId, kept: &Set<TermId>) {
        let (atom, holds) = match (t.op(constraint), t.args(constraint)) {
            (Op::Not, &[inner]) => (inner, false),
            _ => (constraint, true),
        };
        let is_equation =
            t.op(atom) == Op::Eq && (holds || t.sort(t.args(atom)[0]) == SortId::BOOL);
        if !is_equation && !matches!(t.op(atom), Op::Var(_)) {
            return;
        }
        // A whole side first, so that `j = i + 1` defines `j`.
        for x in [t.args(atom), t.free(atom)].concat() {
            if !matches!(t.op(x), Op::Var(_)) || kept.contains(&x) || self.terms.contains_key(&x) {
                continue;
            }
            let value = match t.guard_on(x, atom) {
                Some(Guard::Is(value)) if holds => value,
                Some(Guard::Is(value)) => t.not(value),
                _ if x == atom => TermId::of_bool(holds),
                _ => continue,
            };
            if !self.reaches(t, value, x) {
                self.mentioned.extend(t.free(value));
                self.terms.insert(x, value);
                return;
            }
        }
    }

    /// What a variable equals, in variables that have no definition.
    fn expanded(&self, t: &mut Terms, x: TermId, done: &mut Map<TermId, TermId>) -> TermId {
        let Some(&term) = self.terms.get(&x) else { return x };
        if let Some(&known) = done.get(&x) {
            return known;
        }
        let inner = t.free(term).to_vec().into_iter();
        let pairs = Vec::from_iter(inner.map(|y| (y, deep(|| self.expanded(t, y, done)))));
        let value = t.substitute_with(term, &pairs, rebuild);
        done.insert(x, value);
        value
    }
}

fn new_record(t: &mut Terms, sort: SortId) -> TermId {
    match t.field_sorts(sort, 0).filter(|_| is_record(t, sort)) {
        Some(sorts) => {
            let parts = Vec::from_iter(sorts.into_iter().map(|own| deep(|| new_record(t, own))));
            t.make(Op::Construct(0), &parts, sort)
        }
        None => t.fresh_variable(sort),
    }
}

/// A clause that says the same, and the variables that have gone, each with a term over later ones.
/// `None` if its constraints cannot hold.
pub fn tidy(
    t: &mut Terms,
    mut clause: Clause,
    splits_records: bool,
) -> Option<(Clause, Vec<(TermId, TermId)>)> {
    let mut gone = Vec::new();
    loop {
        let signed = conjuncts(t, &clause.constraints).into_iter();
        let mut parts = OrderedSet::from_iter(
            signed.map(|(part, holds)| if holds { part } else { t.not(part) }),
        );
        parts.shift_remove(&TermId::TRUE);
        let is_denied = |&part: &TermId| t.op(part) == Op::Not && parts.contains(&t.args(part)[0]);
        if parts.contains(&TermId::FALSE) || parts.iter().any(is_denied) {
            return None;
        }
        clause.constraints = parts.into_iter().collect();
        // The variables of the body go last, so that the head is written in terms of them.
        let given = Vec::from_iter(clause.body.iter().flat_map(|atom| &atom.arguments).copied());
        let (given, mut found) = (bundle(t, &given), Definitions::default());
        for kept in [Set::from_iter(t.free(given).iter().copied()), Set::default()] {
            if found.terms.is_empty() {
                clause.constraints.iter().for_each(|&part| found.learn(t, part, &kept));
            }
        }
        if found.terms.is_empty() && splits_records {
            for x in clause.variables(t) {
                if is_record(t, t.sort(x)) {
                    found.terms.insert(x, new_record(t, t.sort(x)));
                }
            }
        }
        if found.terms.is_empty() {
            return Some((clause, gone));
        }
        let done = &mut Map::default();
        let pairs = Vec::from_iter(found.terms.keys().map(|&x| (x, found.expanded(t, x, done))));
        clause = clause.changed(t, |t, all| t.substitute_with(all, &pairs, rebuild));
        gone.extend(pairs);
    }
}
