//! What follows from linear bounds alone. A read of a sequence is full of tests on its index, and most
//! are settled by the guard of the quantifier around it, or by an assertion such as `0 <= k < len s`.
//! Leaving them in would hide that the read lies in one window of one leaf.

use super::Lowering;
use crate::rewrite::{Constraint, Input};
use crate::scoped::Table;
use crate::term::{Int, Linear, Map, Op, OrderedSet, SortId, TermId, Terms, deep};
use crate::tuning::{MOST_BOUNDS, MOST_BOUNDS_OF_A_TERM, MOST_PRUNING_STEPS};

/// `form >= 0`.
type Bound = Linear;

/// The bounds that are asserted outright, by each term that they mention.
pub type Bounds = Table<TermId, Vec<Bound>>;

fn at_most(t: &Terms, a: TermId, b: TermId) -> Bound {
    Linear::difference(t, b, a)
}

/// The bounds that a formula implies when it has the truth value `holds`.
fn bounds_of(t: &Terms, formula: TermId, holds: bool, found: &mut Vec<Bound>) {
    let mut stack = vec![(formula, holds)];
    for _ in 0..MOST_BOUNDS {
        let Some((part, holds)) = stack.pop() else { return };
        match (t.op(part), holds, t.args(part)) {
            (Op::Not, _, &[inner]) => stack.push((inner, !holds)),
            (Op::And, true, parts) | (Op::Or, false, parts) => {
                stack.extend(parts.iter().take(MOST_BOUNDS).map(|&part| (part, holds)));
            }
            (_, _, &[a, _]) if t.sort(a) != SortId::INT => {}
            (Op::Le, true, &[a, b]) => found.push(at_most(t, a, b)),
            (Op::Le, false, &[a, b]) => found.push(strictly(at_most(t, b, a))),
            (Op::Eq, true, &[a, b]) => {
                found.extend([at_most(t, a, b), at_most(t, b, a)]);
            }
            _ => {}
        }
    }
}

fn strictly(bound: Bound) -> Bound {
    bound.shifted(-1)
}

/// One walk over a term, with the bounds that hold at the current place.
struct Pruning<'l> {
    lowering: &'l Lowering,
    context: Vec<Bound>,
    /// Results in the current context.
    done: Map<TermId, TermId>,
    steps: usize,
}

impl Lowering {
    /// The kernel formula for a constraint. Its bounds serve all later translations.
    pub fn constrain(&mut self, t: &mut Terms, constraint: Constraint) -> TermId {
        let formula = self.translate(t, Input(constraint.formula()));
        let formula = if constraint.holds() { formula } else { t.not(formula) };
        let mut found = Vec::new();
        bounds_of(t, formula, true, &mut found);
        for bound in found {
            let is_read = |(term, _): &(TermId, Int)| matches!(t.op(*term), Op::App(_));
            if bound.monomials.len() > MOST_BOUNDS_OF_A_TERM || !bound.monomials.iter().all(is_read)
            {
                continue;
            }
            for (term, _) in &bound.monomials {
                if self.bounds.get(term).is_none_or(|known| known.len() < MOST_BOUNDS_OF_A_TERM) {
                    self.bounds.edit(*term, Vec::new).push(bound.clone());
                }
            }
        }
        formula
    }

    /// A term that equals `term` wherever the assertions and `assumed` hold.
    pub fn pruned(&self, t: &mut Terms, term: TermId, assumed: &[TermId]) -> TermId {
        let mut context = Vec::new();
        assumed.iter().for_each(|&formula| bounds_of(t, formula, true, &mut context));
        Pruning { lowering: self, context, done: Map::default(), steps: 0 }.term(t, term)
    }

    /// `a <= b`, or its truth value where that is known.
    pub fn at_most(&self, t: &mut Terms, a: TermId, b: TermId) -> TermId {
        let ordered = t.le(a, b);
        self.pruned(t, ordered, &[])
    }

    /// The lesser and the greater of two integers.
    pub fn in_order(&self, t: &mut Terms, a: TermId, b: TermId) -> (TermId, TermId) {
        if self.at_most(t, b, a) == TermId::TRUE {
            return (b, a);
        }
        let rising = self.at_most(t, a, b);
        (t.ite(rising, a, b), t.ite(rising, b, a))
    }

    /// Whether bounds contradict each other, what is asserted, or what their terms are.
    fn refutes(&self, t: &Terms, mut bounds: Vec<Bound>) -> bool {
        let (mut seen, mut next) = (OrderedSet::default(), 0);
        while next < bounds.len() && bounds.len() < MOST_BOUNDS {
            for (term, _) in bounds[next].monomials.clone() {
                if seen.insert(term) {
                    self.bounds_on(t, term, &mut bounds);
                }
            }
            next += 1;
        }
        Linear::contradict(bounds, &mut (8 * MOST_BOUNDS)) == Some(true)
    }

    fn bounds_on(&self, t: &Terms, term: TermId, found: &mut Vec<Bound>) {
        for bound in self.bounds.get(&term).into_iter().flatten() {
            if !found.contains(bound) {
                found.push(bound.clone());
            }
        }
        if self.names.role_of(t, term).is_natural() {
            found.push(at_most(t, TermId::ZERO, term));
        }
        let (Op::Ite, &[condition, yes, no]) = (t.op(term), t.args(term)) else { return };
        let (mut if_true, mut if_false) = (Vec::new(), Vec::new());
        bounds_of(t, condition, true, &mut if_true);
        bounds_of(t, condition, false, &mut if_false);
        // The condition makes it a maximum or a minimum, or at least keeps it on one side of a case.
        for (own, other, implied) in [(yes, no, if_true), (no, yes, if_false)] {
            let says = |a, b| {
                let gap = at_most(t, a, b);
                implied.iter().any(|b| b.monomials == gap.monomials && b.constant <= gap.constant)
            };
            if says(other, own) {
                found.push(at_most(t, other, term));
            }
            if says(own, other) {
                found.push(at_most(t, term, other));
            }
        }
    }
}

impl Pruning<'_> {
    fn term(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let is_logical = matches!(t.op(term), Op::And | Op::Or | Op::Not | Op::Le | Op::Eq);
        if t.args(term).is_empty() || t.is_closed(term) && !is_logical {
            return term;
        }
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        self.steps += 1;
        if self.steps > MOST_PRUNING_STEPS {
            return term;
        }
        let result = deep(|| self.level(t, term));
        self.done.insert(term, result);
        result
    }

    /// Prunes `term` where each formula has its truth value.
    fn given(&mut self, t: &mut Terms, term: TermId, cases: &[(TermId, bool)]) -> TermId {
        let outer = self.context.len();
        for &(formula, holds) in cases {
            if self.context.len() < MOST_BOUNDS {
                bounds_of(t, formula, holds, &mut self.context);
            }
        }
        if self.context.len() == outer {
            return self.term(t, term);
        }
        let done = std::mem::take(&mut self.done);
        let result = self.term(t, term);
        self.context.truncate(outer);
        self.done = done;
        result
    }

    fn level(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, sort, mut args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        match (op, &mut args[..]) {
            (Op::And | Op::Or, parts) if parts.len() <= MOST_BOUNDS => {
                // One at a time, so that two parts never excuse each other.
                for at in 0..parts.len() {
                    let others = parts[..at].iter().chain(&parts[at + 1..]);
                    let others: Vec<_> = others.map(|&part| (part, op == Op::And)).collect();
                    parts[at] = self.given(t, parts[at], &others);
                }
            }
            (Op::Ite, [condition, yes, no]) => {
                *condition = self.term(t, *condition);
                for (case, holds) in [(yes, true), (no, false)] {
                    if *condition != TermId::of_bool(!holds) {
                        *case = self.given(t, *case, &[(*condition, holds)]);
                    }
                }
            }
            (Op::Forall | Op::Total | Op::Finite, [variables @ .., body]) => {
                let is_outer = |bound: &Bound| {
                    let mut terms = bound.monomials.iter();
                    terms.all(|(term, _)| !variables.iter().any(|&x| t.mentions(*term, x)))
                };
                let context = self.context.iter().filter(|b| is_outer(b)).cloned().collect();
                let mut inner = Pruning { context, done: Map::default(), ..*self };
                *body = inner.term(t, *body);
                self.steps = inner.steps;
            }
            // The conditions of other binders are part of their shape.
            _ if op.is_form() => {}
            _ if t.is_closed(term) && op != Op::Not => {}
            (_, args) => args.iter_mut().for_each(|arg| *arg = self.term(t, *arg)),
        }
        let result = if args == t.args(term) { term } else { t.simplify(op, &args, sort) };
        self.truth(t, result).map_or(result, TermId::of_bool)
    }

    fn truth(&self, t: &Terms, atom: TermId) -> Option<bool> {
        let (op @ (Op::Le | Op::Eq), &[a, b]) = (t.op(atom), t.args(atom)) else { return None };
        if t.sort(a) != SortId::INT {
            return None;
        }
        let excluded =
            |bounds: &[Bound]| self.lowering.refutes(t, [bounds, &self.context].concat());
        let (rising, falling) = (at_most(t, a, b), at_most(t, b, a));
        if excluded(&[strictly(falling.clone())])
            && (op == Op::Le || excluded(&[strictly(rising.clone())]))
        {
            return Some(true);
        }
        let claimed = if op == Op::Le { vec![rising] } else { vec![rising, falling] };
        excluded(&claimed).then_some(false)
    }
}
