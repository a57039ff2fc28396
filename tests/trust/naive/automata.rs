//! Regular expressions, tree automata and sums of vectors, each by trying every way.

use std::collections::BTreeSet;

use super::{Beyond, Evaluated, Naive, Value};
use crate::sexp::Sexp;

type Ends = BTreeSet<usize>;

impl Naive<'_> {
    /// Each `end` for which `word[start..end]` is in the language.
    pub(super) fn ends(
        &mut self,
        language: &Sexp,
        word: &[Value],
        start: usize,
    ) -> Evaluated<Ends> {
        self.steps += 1;
        let (all, here): (Ends, Ends) = ((start..=word.len()).collect(), [start].into());
        let bound = |n: &Sexp| n.name().parse::<usize>().map_err(|_| Beyond);
        let (least, most, part) = match (language.parts(), language.items()) {
            _ if self.steps > super::MAX_STEPS => return Err(Beyond),
            (("re.none", _), _) => return Ok(Ends::new()),
            (("re.eps", _), _) => return Ok(here),
            (("re.all", _), _) => return Ok(all),
            (("re.allchar" | "re.at", letter), _) => {
                let mut fits = start < word.len();
                for predicate in letter {
                    fits = fits && self.call(predicate, &word[start..=start])?.truth()?;
                }
                return Ok(fits.then_some(start + 1).into_iter().collect());
            }
            (("re.++", parts), _) => {
                return parts
                    .iter()
                    .try_fold(here, |starts, part| self.follow(part, word, &starts));
            }
            (("re.comp", [part]), _) => return Ok(&all - &self.ends(part, word, start)?),
            ((op @ ("re.union" | "re.inter" | "re.diff"), [a, b]), _) => {
                let (a, b) = (self.ends(a, word, start)?, self.ends(b, word, start)?);
                return Ok(match op {
                    "re.union" => &a | &b,
                    "re.inter" => &a & &b,
                    _ => &a - &b,
                });
            }
            (("re.*", [part]), _) => (0, usize::MAX, part),
            (("re.+", [part]), _) => (1, usize::MAX, part),
            (("re.opt", [part]), _) => (0, 1, part),
            (_, [head, part]) => match head.items() {
                [_, _, times] => (bound(times)?, bound(times)?, part),
                [_, _, least, most] => (bound(least)?, bound(most)?, part),
                _ => return Err(Beyond),
            },
            _ => return Err(Beyond),
        };
        let (mut ends, mut frontier) = (Ends::new(), here);
        for times in 0..=most {
            if times >= least {
                frontier = &frontier - &ends;
                ends.extend(&frontier);
            }
            if frontier.is_empty() {
                break;
            }
            frontier = self.follow(part, word, &frontier)?;
        }
        Ok(ends)
    }

    fn follow(&mut self, language: &Sexp, word: &[Value], starts: &Ends) -> Evaluated<Ends> {
        starts
            .iter()
            .try_fold(Ends::new(), |ends, &start| Ok(&ends | &self.ends(language, word, start)?))
    }

    pub(super) fn accepts(&mut self, language: &Sexp, tree: &Value) -> Evaluated<Value> {
        let (label, states) = self.world.definitions.get(language.name()).ok_or(Beyond)?;
        self.runs(label, states, states.items()[0].parts().0, tree).map(Value::Bool)
    }

    fn runs(&mut self, label: &Sexp, states: &Sexp, state: &str, tree: &Value) -> Evaluated<bool> {
        let Value::Data(_, fields) = tree else { return Err(Beyond) };
        let rules = states.items().iter().find(|rules| rules.parts().0 == state).ok_or(Beyond)?;
        for rule in rules.parts().1 {
            let applies = match (rule.parts(), &fields[..]) {
                (("empty", _), []) => true,
                (("node", [guard, left_state, right_state]), [_, left, right]) => {
                    self.with(label, fields, |this| this.holds(guard))?
                        && self.runs(label, states, left_state.name(), left)?
                        && self.runs(label, states, right_state.name(), right)?
                }
                _ => false,
            };
            if applies {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Searches the sums within a box. Failure is final only if no summand can be negative.
    pub(super) fn in_star(&mut self, predicate: &Sexp, target: &[Sexp]) -> Evaluated<Value> {
        let target =
            self.eval_all(target)?.iter().map(Value::int).collect::<Evaluated<Vec<_>>>()?;
        let ("lambda", [variables, body]) = predicate.parts() else { return Err(Beyond) };
        let is_natural = |variable: &Sexp| {
            let bound = Sexp::call(">=", [variable.items()[0].clone(), Sexp::atom("0")]);
            body.parts().0 == "and" && body.items().contains(&bound)
        };
        let natural = variables.items().iter().all(is_natural);
        let axis = |y: i128| if natural { 0..=y.max(0) } else { y.min(0) - 5..=y.max(0) + 5 };
        let mut vectors = vec![Vec::new()];
        for &y in &target {
            if vectors.len() as i128 * y.abs() > super::MAX_RANGE {
                return Err(Beyond);
            }
            vectors = vectors
                .iter()
                .flat_map(|v| axis(y).map(move |x| [&v[..], &[x]].concat()))
                .collect();
        }
        let mut summands = Vec::new();
        for vector in vectors {
            if self
                .call(predicate, &vector.iter().copied().map(Value::Int).collect::<Vec<_>>())?
                .truth()?
            {
                summands.push(vector);
            }
        }
        let (mut reached, mut pending) = (BTreeSet::new(), vec![vec![0; target.len()]]);
        while let Some(sum) = pending.pop() {
            if sum.iter().zip(&target).all(|(x, &y)| axis(y).contains(x))
                && reached.insert(sum.clone())
            {
                pending.extend(
                    summands.iter().map(|s| s.iter().zip(&sum).map(|(a, b)| a + b).collect()),
                );
            }
        }
        let found = reached.contains(&target);
        if found || natural { Ok(Value::Bool(found)) } else { Err(Beyond) }
    }
}
