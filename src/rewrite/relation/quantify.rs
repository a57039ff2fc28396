//! Quantifiers without the variables that equations fix. A variable that is taken from rows that are
//! written out is fixed in each case, so no quantifier is left of it.

use super::tidy::substitute;
use super::{Rewrite, Rewriter};
use crate::simplify::Guard;
use crate::term::{Op, SortId, TermId, deep};

impl Rewriter<'_> {
    pub(super) fn forall(&mut self, variables: Vec<TermId>, body: TermId) -> Rewrite {
        let refuted = self.t.not(body);
        self.exists(variables, refuted).map(|found| self.t.not(found))
    }

    pub(super) fn exists(&mut self, mut variables: Vec<TermId>, body: TermId) -> Rewrite {
        variables.retain(|&x| self.t.mentions(body, x));
        let mut body = [body];
        self.solve(&mut variables, &mut body)?;
        variables.retain(|&x| self.t.mentions(body[0], x));
        if variables.is_empty() {
            return Ok(body[0]);
        }
        let (mut open, mut fixed): (Vec<_>, Vec<_>) =
            (self.t.conjuncts_of_disjunct(body[0]).into_iter())
                .partition(|&part| variables.iter().any(|&x| self.t.mentions(part, x)));
        let found = deep(|| {
            if let Some(at) = open.iter().position(|&part| self.t.op(part) == Op::Exists) {
                open[at] = self.opened(open[at], &mut variables);
                let body = self.t.and(&open);
                return self.exists(variables, body);
            }
            let is_alone = open.len() == 1;
            for at in 0..open.len() {
                let cases = self.t.disjuncts(open[at]);
                if cases.len() > 1
                    && (is_alone
                        || cases.iter().all(|&case| self.fixed(&variables, case).is_some()))
                {
                    let mut found = Vec::new();
                    for case in cases {
                        open[at] = case;
                        let body = self.t.and(&open);
                        found.push(self.exists(variables.clone(), body)?);
                    }
                    return Ok(self.t.or(&found));
                }
            }
            variables.push(self.t.and(&open));
            Ok(self.t.make(Op::Exists, &variables, SortId::BOOL))
        })?;
        fixed.push(found);
        Ok(self.t.and(&fixed))
    }

    /// The body of a quantifier over new variables, which are added to `variables`.
    fn opened(&mut self, quantifier: TermId, variables: &mut Vec<TermId>) -> TermId {
        let mut bound = self.t.args(quantifier).to_vec();
        let body = bound.pop().unwrap_or(quantifier);
        let pairs: Vec<_> =
            bound.into_iter().map(|x| (x, self.t.fresh_variable(self.t.sort(x)))).collect();
        variables.extend(pairs.iter().map(|pair| pair.1));
        substitute(self.t, body, &pairs)
    }

    /// Replaces, in all of `terms`, the variables that the first of them fixes.
    pub(super) fn solve(
        &mut self,
        variables: &mut Vec<TermId>,
        terms: &mut [TermId],
    ) -> Rewrite<()> {
        while !variables.is_empty()
            && let Some(pairs) = self.fixed(variables, terms[0])
        {
            self.budget.poll()?;
            variables.retain(|x| pairs.iter().all(|pair| pair.0 != *x));
            terms.iter_mut().for_each(|term| *term = substitute(self.t, *term, &pairs));
        }
        self.budget.poll()
    }

    /// Some variables that a formula leaves one value each, if there are any. No value mentions one.
    fn fixed(&mut self, variables: &[TermId], formula: TermId) -> Option<Vec<(TermId, TermId)>> {
        let (parts, mut pairs) =
            (self.t.conjuncts_of_disjunct(formula), Vec::<(TermId, TermId)>::new());
        for &part in &parts {
            let Some((x, value)) = self.fixed_by(variables, part, &parts) else { continue };
            let is_apart = |&(y, other): &(TermId, TermId)| {
                x != y && !self.t.mentions(value, y) && !self.t.mentions(other, x)
            };
            if pairs.iter().all(is_apart) {
                pairs.push((x, value));
            }
        }
        Some(pairs).filter(|pairs| !pairs.is_empty())
    }

    fn fixed_by(
        &mut self,
        variables: &[TermId],
        part: TermId,
        beside: &[TermId],
    ) -> Option<(TermId, TermId)> {
        let sides = match (self.t.op(part), self.t.args(part)) {
            (Op::Var(_), _) => return variables.contains(&part).then_some((part, TermId::TRUE)),
            (Op::Not, &[x]) => return variables.contains(&x).then_some((x, TermId::FALSE)),
            (Op::Eq, &[a, b]) => [(a, b), (b, a)],
            _ => return None,
        };
        // The later variable goes, so that those of a join's left side stay.
        for &x in variables.iter().rev() {
            if self.t.mentions(part, x)
                && let Some(Guard::Is(value)) = self.t.guard_on(x, part)
            {
                return Some((x, value));
            }
        }
        // A nullable value that is present is fixed by what it holds.
        sides.into_iter().find_map(|(field, value)| {
            let (Op::Field(constructor, _), &[x]) = (self.t.op(field), self.t.args(field)) else {
                return None;
            };
            let fields =
                &self.t.datatype(self.t.sort(x))?.constructors[constructor as usize].fields;
            let is_present =
                beside.contains(&self.t.find(Op::Is(constructor), &[x], SortId::BOOL)?);
            (fields.len() == 1
                && is_present
                && variables.contains(&x)
                && !self.t.mentions(value, x))
            .then(|| (x, self.t.make(Op::Construct(constructor), &[value], self.t.sort(x))))
        })
    }
}
