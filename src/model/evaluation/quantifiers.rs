//! Quantifiers: one sweep for each variable, nested. Two nested sweeps take quadratic time, so
//! sortedness, which is by far the most common such formula, is checked on neighbours alone.

use super::datum::{BOTTOM, Datum, FINITE, TOP};
use super::evaluator::{Evaluator, Outcome};
use super::sweep::Range;
use crate::term::{Op, SortId, TermId, Terms, deep};

/// For `guard => f(p) <= f(q)`, in either direction and strict or not, where the guard says only
/// that `p` comes before `q`, that `p` is not too low and that `q` is not too high: `[p, q]`.
/// The order being transitive, such a formula holds if it does for `q = p` and `q = p + 1`.
fn chain(terms: &Terms, variables: &[TermId], body: TermId) -> Option<[TermId; 2]> {
    let order = |term| match (terms.op(term), terms.args(term)) {
        (Op::Le | Op::Lt, &[a, b]) if terms.sort(a) == SortId::INT => Some([a, b]),
        _ => None,
    };
    let body = terms.without_hints(body);
    let (&[x, y], Op::Implies, &[guard, claim]) = (variables, terms.op(body), terms.args(body))
    else {
        return None;
    };
    let is_fixed = |term| !terms.free(term).iter().any(|free| variables.contains(free));
    let conjunctions = terms.post_order(&[guard], |term| terms.op(term) == Op::And);
    let conjuncts =
        conjunctions.iter().flat_map(|&conjunction| terms.args(conjunction)).chain([&guard]);
    let bounds = conjuncts.filter(|&&part| terms.op(part) != Op::And).map(|&part| order(part));
    let bounds: Vec<[TermId; 2]> = bounds.collect::<Option<_>>()?;
    let [p, q] = *bounds.iter().find(|&&bound| bound == [x, y] || bound == [y, x])?;
    let is_convex = |&[low, high]: &[TermId; 2]| {
        [low, high] == [p, q] || (is_fixed(low) && high == p) || (low == q && is_fixed(high))
    };
    let [left, right] = order(claim)?;
    let reads_alike = match (terms.op(left), terms.args(left), terms.args(right)) {
        (Op::Select | Op::VecGet, &[a, i], &[b, j]) => {
            terms.op(left) == terms.op(right)
                && a == b
                && is_fixed(a)
                && ([i, j] == [p, q] || [j, i] == [p, q])
        }
        _ => false,
    };
    (p != q && reads_alike && bounds.iter().all(is_convex)).then_some([p, q])
}

impl Evaluator<'_> {
    pub(super) fn for_all(&mut self, variables: &[TermId], body: TermId) -> Outcome<bool> {
        let Some(pair) = chain(&self.terms, variables, body) else {
            return self.always(variables, body, true);
        };
        self.all(SortId::INT, Range::default(), &mut |this, index| {
            let next = Datum::integer(index.number()?.shifted(1));
            let mut up_to =
                |last| this.bind(&pair, &[index.clone(), last], |this| this.holds(body));
            Ok(up_to(index.clone())? && up_to(next)?)
        })
    }

    /// Whether `body` has the truth value `expected` for all values of the variables.
    pub(super) fn always(
        &mut self,
        variables: &[TermId],
        body: TermId,
        expected: bool,
    ) -> Outcome<bool> {
        let [variable, inner @ ..] = variables else { return Ok(self.holds(body)? == expected) };
        let given = |this: &mut Self, value: Datum| {
            this.bind(&[*variable], &[value], |this| this.always(inner, body, expected))
        };
        let sort = self.terms.sort(*variable);
        if self.terms.free(body).binary_search(variable).is_err() {
            return deep(|| self.always(inner, body, expected));
        }
        if sort != SortId::EXT_INT {
            let domain = self.domain(sort);
            return self.all(sort, domain, &mut |this, value| given(this, value.clone()));
        }
        let (bottom, top) = (self.compound(BOTTOM, &[]), self.compound(TOP, &[]));
        Ok(given(self, bottom)?
            && given(self, top)?
            && self.all(SortId::INT, Range::default(), &mut |this, number| {
                let finite = this.compound(FINITE, std::slice::from_ref(number));
                given(this, finite)
            })?)
    }
}
