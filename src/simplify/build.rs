//! Connectives and comparisons. Kernel terms are built only through these, so they are in a light
//! normal form: no `=>`, `xor` or `<` on integers, flat sorted connectives, linear sums.

use crate::model::{Value, apply_scalar, literal};
use crate::term::{Int, Linear, Map, Op, SortId, TermId, Terms, deep};
use crate::tuning::WIDEST_FLATTENED;

impl Terms {
    pub fn simplify(&mut self, op: Op, args: &[TermId], sort: SortId) -> TermId {
        let on_ints = args.first().is_some_and(|&first| self.sort(first) == SortId::INT);
        match (op, args) {
            (Op::Not, &[a]) => self.not(a),
            (Op::And, _) => self.and(args),
            (Op::Or, _) => self.or(args),
            (Op::Implies, &[a, b]) => self.implies(a, b),
            (Op::Xor | Op::Distinct, &[a, b]) => self.differ(a, b),
            (Op::Eq, &[a, b]) => self.eq(a, b),
            (Op::Ite, &[condition, yes, no]) => self.ite(condition, yes, no),
            (Op::Le, &[a, b]) if on_ints => self.le(a, b),
            (Op::Lt, &[a, b]) if on_ints => self.lt(a, b),
            (Op::Add, _) if on_ints => self.sum(args),
            (Op::Neg, &[a]) if on_ints => self.scale(&Int::NEG_ONE, a),
            (Op::Sub, &[first, ref others @ ..]) if on_ints => {
                let others = others.iter().map(|&other| (Int::NEG_ONE, other));
                self.combination(others.chain([(Int::ONE, first)]))
            }
            (Op::Mul, _) if on_ints => {
                args.iter().fold(TermId::ONE, |all, &a| self.product(all, a))
            }
            (Op::Abs, &[a]) if on_ints => {
                let (natural, opposite) = (self.le(TermId::ZERO, a), self.scale(&Int::NEG_ONE, a));
                self.ite(natural, a, opposite)
            }
            (Op::Div, &[a, TermId::ONE]) => a,
            (Op::Is(wanted), &[a]) if self.datatype(self.sort(a)).is_some() => match self.op(a) {
                Op::Construct(actual) => TermId::of_bool(wanted == actual),
                _ if self.datatype(self.sort(a)).is_some_and(|d| d.constructors.len() == 1) => {
                    TermId::TRUE
                }
                _ => self.make(op, args, sort),
            },
            (Op::Field(constructor, field), &[a]) if self.op(a) == Op::Construct(constructor) => {
                self.args(a)[field as usize]
            }
            (Op::Forall, &[ref variables @ .., body]) => self.forall(variables, body),
            _ => self.fold_literals(op, args, sort).unwrap_or_else(|| self.make(op, args, sort)),
        }
    }

    fn fold_literals(&mut self, op: Op, args: &[TermId], sort: SortId) -> Option<TermId> {
        use Op::{
            Abs, Add, Bv, Distinct, Div, IsInt, Le, Lt, Mod, Mul, Neg, RealDiv, Sub, ToInt, ToReal,
        };
        let computes = matches!(op, Add | Sub | Neg | Mul | Div | Mod | RealDiv | Abs | Le | Lt)
            || matches!(op, ToReal | ToInt | IsInt | Distinct | Bv(_));
        if !computes || !args.iter().all(|&arg| self.op(arg).is_literal()) {
            return None;
        }
        let value_of =
            |&arg: &TermId| apply_scalar(self, self.op(arg), &[], self.sort(arg), self.sort(arg));
        let values: Vec<Value> = args.iter().map(value_of).collect::<Option<_>>()?;
        let value = apply_scalar(self, op, &values, self.sort(*args.first()?), sort)?;
        Some(literal(self, &value, sort))
    }

    /// Replaces variables and simplifies on the way up.
    pub fn instantiate(&mut self, term: TermId, pairs: &[(TermId, TermId)]) -> TermId {
        self.substitute_with(term, pairs, Terms::simplify)
    }

    /// An input term, simplified throughout.
    pub fn simplified(&mut self, term: TermId) -> TermId {
        self.rewrite(term, Terms::simplify, |_, _| None)
    }

    /// Applies a curried kernel lambda.
    pub fn beta(&mut self, lambda: TermId, arguments: &[TermId]) -> TermId {
        let (mut body, mut pairs) = (lambda, Vec::new());
        for &argument in arguments {
            pairs.push((self.args(body)[0], argument));
            body = self.args(body)[1];
        }
        self.instantiate(body, &pairs)
    }

    pub fn not(&mut self, a: TermId) -> TermId {
        match self.op(a) {
            Op::True => TermId::FALSE,
            Op::False => TermId::TRUE,
            Op::Not => self.args(a)[0],
            _ => self.make(Op::Not, &[a], SortId::BOOL),
        }
    }

    pub fn and(&mut self, parts: &[TermId]) -> TermId {
        self.connective(Op::And, parts)
    }

    pub fn or(&mut self, parts: &[TermId]) -> TermId {
        self.connective(Op::Or, parts)
    }

    fn connective(&mut self, op: Op, parts: &[TermId]) -> TermId {
        let (neutral, absorbing) = (TermId::of_bool(op == Op::And), TermId::of_bool(op == Op::Or));
        let mut flat = Vec::with_capacity(parts.len());
        for &part in parts {
            if part == absorbing {
                return absorbing;
            } else if self.op(part) == op && self.args(part).len() <= WIDEST_FLATTENED {
                flat.extend_from_slice(self.args(part));
            } else if part != neutral {
                flat.push(part);
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let clashes = |&part: &TermId| {
            self.op(part) == Op::Not && flat.binary_search(&self.args(part)[0]).is_ok()
        };
        match flat[..] {
            [] => neutral,
            [only] => only,
            _ if flat.iter().any(clashes) => absorbing,
            _ => self.make(op, &flat, SortId::BOOL),
        }
    }

    pub fn implies(&mut self, a: TermId, b: TermId) -> TermId {
        let unless = self.not(a);
        self.or(&[unless, b])
    }

    pub fn ite(&mut self, condition: TermId, yes: TermId, no: TermId) -> TermId {
        match (condition, yes, no) {
            (TermId::TRUE, ..) => yes,
            (TermId::FALSE, ..) => no,
            _ if yes == no => yes,
            _ if self.op(condition) == Op::Not && !self.is_zero(no) => {
                self.ite(self.args(condition)[0], no, yes)
            }
            (_, TermId::TRUE, _) => self.or(&[condition, no]),
            (_, _, TermId::FALSE) => self.and(&[condition, yes]),
            (_, _, TermId::TRUE) => self.implies(condition, yes),
            (_, TermId::FALSE, _) => {
                let unless = self.not(condition);
                self.and(&[unless, no])
            }
            _ => match (self.op(yes), self.args(yes)) {
                (Op::Ite, &[inner, value, zero]) if zero == no && self.is_zero(no) => {
                    let both = self.and(&[condition, inner]);
                    self.ite(both, value, no)
                }
                _ => self.make(Op::Ite, &[condition, yes, no], self.sort(yes)),
            },
        }
    }

    /// `value` when the condition holds, and zero otherwise.
    pub fn when(&mut self, condition: TermId, value: TermId) -> TermId {
        let zero = self.zero_of(self.sort(value));
        self.ite(condition, value, zero)
    }

    /// The condition and the value of a term that `when` has built.
    pub fn as_guarded(&self, term: TermId) -> Option<(TermId, TermId)> {
        let (Op::Ite, &[condition, value, no]) = (self.op(term), self.args(term)) else {
            return None;
        };
        self.is_zero(no).then_some((condition, value))
    }

    /// What a sparse cell of this term's sort is nearly everywhere.
    pub fn zero_like(&self, cell: TermId) -> TermId {
        if self.sort(cell) == SortId::BOOL { TermId::FALSE } else { TermId::ZERO }
    }

    pub fn indicator(&mut self, condition: TermId) -> TermId {
        self.when(condition, TermId::ONE)
    }

    /// The cases of `compare(a)` when `a` is a choice between two literals.
    fn split_literals(
        &mut self,
        a: TermId,
        compare: impl Fn(&mut Terms, TermId) -> TermId,
    ) -> Option<TermId> {
        let (Op::Ite, &[condition, yes, no]) = (self.op(a), self.args(a)) else { return None };
        (self.is_value(yes) && self.is_value(no)).then(|| {
            let (yes, no) = (compare(self, yes), compare(self, no));
            self.ite(condition, yes, no)
        })
    }

    fn is_value(&self, a: TermId) -> bool {
        self.op(a).is_literal() || matches!(self.op(a), Op::Construct(_)) && self.args(a).is_empty()
    }

    pub fn eq(&mut self, a: TermId, b: TermId) -> TermId {
        let (a, b) = (a.min(b), a.max(b));
        match (self.op(a), self.op(b)) {
            _ if let Some(equal) = self.visibly_equal(a, b) => return TermId::of_bool(equal),
            (Op::True, _) => return b,
            (Op::False, _) => return self.not(b),
            (Op::Construct(one), Op::Construct(other)) if one != other => return TermId::FALSE,
            _ => {}
        }
        for (value, other) in [(a, b), (b, a)] {
            if self.is_value(value)
                && let Some(cases) = self.split_literals(other, |t, case| t.eq(case, value))
            {
                return cases;
            }
        }
        self.make(Op::Eq, &[a, b], SortId::BOOL)
    }

    pub fn visibly_equal(&self, a: TermId, b: TermId) -> Option<bool> {
        if a == b || self.is_value(a) && self.is_value(b) {
            return Some(a == b);
        }
        self.constant_difference(a, b).map(|difference| difference.is_zero())
    }

    pub fn differ(&mut self, a: TermId, b: TermId) -> TermId {
        let same = self.eq(a, b);
        self.not(same)
    }

    fn constant_difference(&self, a: TermId, b: TermId) -> Option<Int> {
        if let (Some(a), Some(b)) = (self.as_int(a), self.as_int(b)) {
            return Some(a - b);
        }
        let has_sum =
            self.sort(a) == SortId::INT && (self.op(a) == Op::Add || self.op(b) == Op::Add);
        let form = has_sum.then(|| Linear::difference(self, a, b))?;
        form.monomials.is_empty().then_some(form.constant)
    }

    /// On integers, as are the next five.
    pub fn le(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b {
            return TermId::TRUE;
        }
        if let Some(difference) = self.constant_difference(a, b) {
            return TermId::of_bool(difference <= Int::ZERO);
        }
        let cases = match (self.is_value(a), self.is_value(b)) {
            (true, _) => self.split_literals(b, |t, case| t.le(a, case)),
            (_, true) => self.split_literals(a, |t, case| t.le(case, b)),
            _ => None,
        };
        cases.unwrap_or_else(|| self.make(Op::Le, &[a, b], SortId::BOOL))
    }

    pub fn lt(&mut self, a: TermId, b: TermId) -> TermId {
        let reverse = self.le(b, a);
        self.not(reverse)
    }

    pub fn within(&mut self, lo: TermId, x: TermId, hi: TermId) -> TermId {
        let bounds = [self.le(lo, x), self.lt(x, hi)];
        self.and(&bounds)
    }

    pub fn greater_of(&mut self, a: TermId, b: TermId) -> TermId {
        let rising = self.le(a, b);
        self.ite(rising, b, a)
    }

    pub fn lesser_of(&mut self, a: TermId, b: TermId) -> TermId {
        let rising = self.le(a, b);
        self.ite(rising, a, b)
    }

    /// `max(0, hi - lo)`.
    pub fn length(&mut self, lo: TermId, hi: TermId) -> TermId {
        let (ordered, distance) = (self.le(lo, hi), self.minus(hi, lo));
        self.when(ordered, distance)
    }

    /// The parts of a conjunction, or the formula itself.
    pub fn conjuncts(&self, formula: TermId) -> Vec<TermId> {
        match self.op(formula) {
            Op::And => self.args(formula).to_vec(),
            Op::True => Vec::new(),
            _ => vec![formula],
        }
    }

    /// Rebuilds `term` with the subterms that `change` picks replaced. It stops at binders and at
    /// subterms without free variables.
    pub fn rewrite_open(
        &mut self,
        term: TermId,
        mut change: impl FnMut(&mut Terms, TermId) -> Option<TermId>,
    ) -> TermId {
        let mut done = Map::default();
        self.rewrite_level(term, &mut change, &mut done)
    }

    fn rewrite_level(
        &mut self,
        term: TermId,
        change: &mut dyn FnMut(&mut Terms, TermId) -> Option<TermId>,
        done: &mut Map<TermId, TermId>,
    ) -> TermId {
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let result = change(self, term).unwrap_or_else(|| {
            if self.is_closed(term) || self.op(term).binds() {
                return term;
            }
            let mut args = self.args(term).to_vec();
            for arg in &mut args {
                *arg = deep(|| self.rewrite_level(*arg, change, done));
            }
            if args == self.args(term) {
                term
            } else {
                self.simplify(self.op(term), &args, self.sort(term))
            }
        });
        done.insert(term, result);
        result
    }
}
