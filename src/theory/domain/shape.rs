//! How a form uses its variables. Inside the decided fragment a variable is only an index of a read,
//! or compared with a ground term or another variable; then a point's cells say all there is to say.

use crate::hints::Facts;
use crate::lower::Owner;
use crate::rules::ordinal;
use crate::simplify::Guard;
use crate::term::Linear;
use crate::term::{BvOp, Int, Op, Set, SortId, TermId, Terms};
use crate::tuning::LONGEST_PERIOD;

/// An argument position of a function.
pub type Slot = (Owner, usize);

#[derive(Clone, Debug, Default)]
pub struct Usage {
    pub slots: Vec<Slot>,
    /// The reads that it indexes.
    pub cells: Vec<TermId>,
    /// Each `t` of a guard `x < t`; for a word, the integer that it is read as.
    pub cuts: Vec<TermId>,
    /// Each `t` of a guard `x = t`.
    pub pins: Vec<TermId>,
    /// Each `k` of a term `(x + t) mod k`.
    pub moduli: Vec<u32>,
    /// The positions of the variables that it is compared with.
    pub partners: Vec<usize>,
    /// Whether it is compared by order with another variable.
    pub ordered: bool,
    /// Whether its own value matters in some other way.
    pub computed: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub usages: Vec<Usage>,
    /// Every read that mentions a variable.
    pub cells: Vec<TermId>,
    /// The argument positions filled by a term over a variable, as in `a[b[x]]` and `a[x + 1]`.
    pub nested: Vec<Slot>,
    /// Whether another binder depends on a variable.
    pub alternating: bool,
}

impl Shape {
    pub fn of(t: &mut Terms, facts: &Facts, variables: &[TermId], bodies: &[TermId]) -> Shape {
        let mut shape =
            Shape { usages: vec![Usage::default(); variables.len()], ..Shape::default() };
        let (mut stack, mut seen) = (bodies.to_vec(), Set::default());
        while let Some(term) = stack.pop() {
            if !variables.iter().any(|&x| t.mentions(term, x)) || !seen.insert(term) {
                continue;
            }
            let position_of = |term: TermId| variables.iter().position(|&x| x == term);
            match t.op(term) {
                Op::Var(_) => {
                    position_of(term).into_iter().for_each(|at| shape.usages[at].computed = true)
                }
                Op::App(symbol) => {
                    shape.cells.push(term);
                    let owner = facts.names.owner(symbol);
                    for (position, &arg) in t.args(term).iter().enumerate() {
                        if let Some(at) = position_of(arg) {
                            let usage = &mut shape.usages[at];
                            usage.slots.push((owner, position));
                            usage.cells.push(term);
                            let repeated = t.args(term)[..position].contains(&arg);
                            usage.computed |=
                                repeated || position == 0 && matches!(owner, Owner::Handle(_));
                        } else if !t.is_closed(arg) {
                            shape.nested.push((owner, position));
                            stack.push(arg);
                        }
                    }
                }
                Op::Eq | Op::Le if shape.read_guard(t, variables, term) => {}
                Op::Bv(BvOp::Ule | BvOp::Ult) if shape.read_word_guard(t, variables, term) => {}
                Op::Mod if shape.read_remainder(t, variables, term) => {}
                op => {
                    shape.alternating |= op.is_form();
                    let args = t.args(term);
                    stack.extend(if op.binds() { &args[args.len() - 1..] } else { args });
                }
            }
        }
        shape
    }

    /// Records `atom` if it is a guard.
    fn read_guard(&mut self, t: &mut Terms, variables: &[TermId], atom: TermId) -> bool {
        let free: Option<Vec<usize>> =
            t.free(atom).iter().map(|x| variables.iter().position(|v| v == x)).collect();
        match free.as_deref() {
            Some(&[at]) => match t.guard_on(variables[at], atom) {
                Some(Guard::Is(pin)) => self.usages[at].pins.push(pin),
                Some(Guard::Below(cut) | Guard::AtLeast(cut)) => self.usages[at].cuts.push(cut),
                None => return false,
            },
            Some(&[one, other]) if compares_variables(t, atom) => {
                self.usages[one].partners.push(other);
                self.usages[one].ordered |= t.op(atom) == Op::Le;
            }
            _ => return false,
        }
        true
    }

    /// Records `atom` if it compares a lone variable with a ground word.
    fn read_word_guard(&mut self, t: &mut Terms, variables: &[TermId], atom: TermId) -> bool {
        let (&[x], &[a, b]) = (variables, t.args(atom)) else { return false };
        let bound = if a == x { b } else { a };
        if a != x && b != x || !t.is_closed(bound) {
            return false;
        }
        let is_beyond = (a == x) == (t.op(atom) == Op::Bv(BvOp::Ule));
        let cut = ordinal(t, bound);
        self.usages[0].cuts.push(t.offset(cut, is_beyond.into()));
        true
    }

    /// Whether two variables that are compared index one cell, which copies of a point cannot follow.
    pub fn has_diagonal(&self) -> bool {
        self.usages.iter().any(|usage| {
            let mut theirs = usage.partners.iter().flat_map(|&other| &self.usages[other].cells);
            theirs.any(|cell| usage.cells.contains(cell))
        })
    }

    /// Records `term` if it is the remainder of a lone variable by a small number.
    fn read_remainder(&mut self, t: &Terms, variables: &[TermId], term: TermId) -> bool {
        let (&[x], &[dividend, divisor]) = (variables, t.args(term)) else { return false };
        let modulus = t
            .as_int(divisor)
            .and_then(|k| u32::try_from(k).ok())
            .filter(|k| (1..=LONGEST_PERIOD).contains(k));
        let parts = Linear::difference(t, dividend, TermId::ZERO).monomials;
        let modulus =
            modulus.filter(|_| parts.iter().all(|&(part, _)| part == x || t.is_closed(part)));
        self.usages[0].moduli.extend(modulus);
        modulus.is_some()
    }

    /// Why the form lies outside the decided fragment, if it does.
    pub fn outside(&self) -> Option<&'static str> {
        if self.alternating {
            Some("another quantifier, total or collection inside it depends on its variable")
        } else if !self.nested.is_empty() {
            Some("a read's index is computed from its variable")
        } else if self.usages.iter().any(|usage| usage.computed) {
            Some("its variable is used other than as an index or in a guard")
        } else if self.usages.iter().any(|usage| !usage.moduli.is_empty()) {
            Some("it takes a remainder of its variable")
        } else if self.has_diagonal() {
            Some("two of its variables are compared and index one cell")
        } else {
            None
        }
    }
}

/// Whether `atom` is `x = y`, `x <= y` or `x < y`.
fn compares_variables(t: &Terms, atom: TermId) -> bool {
    let &[a, b] = t.args(atom) else { return false };
    let is_variable = |term: TermId| matches!(t.op(term), Op::Var(_));
    if t.sort(a) != SortId::INT {
        return t.op(atom) == Op::Eq && is_variable(a) && is_variable(b);
    }
    let Linear { monomials, constant } = Linear::difference(t, a, b);
    let [(x, p), (y, q)] = &monomials[..] else { return false };
    let adjacent = constant.is_zero() || constant.is_one() && t.op(atom) == Op::Le;
    is_variable(*x) && is_variable(*y) && p * q == Int::NEG_ONE && adjacent
}
