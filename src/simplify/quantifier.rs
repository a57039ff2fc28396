//! Universals in the shape the theories want: prenex, split at conjunctions that hide further
//! quantifiers, without variables that an equation or a tiny sort makes needless.

use super::linear::Guard;
use crate::term::{Int, Map, Op, Set, Size, SortId, SortKind, TermId, Terms, deep};
use crate::tuning::{MOST_RESHAPINGS, MOST_VARIABLES_WRITTEN_OUT, SMALL_SORT};

impl Terms {
    /// The lowest numbered variable of a sort that is free in none of `avoid`. Using the same few
    /// variables everywhere makes equal binders one term.
    pub fn variable(&mut self, sort: SortId, avoid: &[TermId]) -> TermId {
        let mut number = 0;
        loop {
            let variable = self.numbered_variable(sort, number);
            if !avoid.iter().any(|&term| self.mentions(term, variable)) {
                return variable;
            }
            number += 1;
        }
    }

    /// These are apart from the variables of the input, which count up from zero.
    pub fn numbered_variable(&mut self, sort: SortId, number: u32) -> TermId {
        self.make(Op::Var(Terms::NUMBERED_VARIABLES / 2 + number), &[], sort)
    }

    /// Every value of a sort, when there are at most `limit` and none holds a collection.
    pub fn all_values(&mut self, sort: SortId, limit: usize) -> Option<Vec<TermId>> {
        let Size::Finite(size) = self.size(sort) else { return None };
        let size = usize::try_from(&size).ok().filter(|&size| size <= limit)?;
        match self.kind(sort) {
            SortKind::Bool => Some(vec![TermId::FALSE, TermId::TRUE]),
            SortKind::BitVec(_) => {
                Some((0..size).map(|n| self.numeral(Int::from(n), sort)).collect())
            }
            SortKind::Datatype(_) => {
                let mut values = Vec::new();
                for (number, constructor) in
                    self.datatype(sort)?.constructors.clone().iter().enumerate()
                {
                    let mut tuples = vec![Vec::new()];
                    for field in &constructor.fields {
                        let choices = deep(|| self.all_values(field.sort, limit))?;
                        tuples = extend_each(&tuples, &choices);
                    }
                    values.extend(
                        tuples
                            .iter()
                            .map(|args| self.make(Op::Construct(number as u32), args, sort)),
                    );
                }
                Some(values)
            }
            _ => None,
        }
    }

    /// `body` at each value of `x`, when that is cheap.
    pub fn written_out(&mut self, x: TermId, body: TermId) -> Option<Vec<TermId>> {
        if self.sort(x) == SortId::INT || self.free(body).len() > MOST_VARIABLES_WRITTEN_OUT {
            return None;
        }
        let values = self.all_values(self.sort(x), SMALL_SORT)?;
        Some(values.into_iter().map(|value| self.instantiate(body, &[(x, value)])).collect())
    }

    pub fn exists(&mut self, variables: &[TermId], body: TermId) -> TermId {
        let refuted = self.not(body);
        let never = self.forall(variables, refuted);
        self.not(never)
    }

    pub fn forall(&mut self, variables: &[TermId], body: TermId) -> TermId {
        self.reshaped(variables, body, &mut 0)
    }

    fn reshaped(&mut self, variables: &[TermId], body: TermId, steps: &mut usize) -> TermId {
        *steps += 1;
        deep(|| self.forall_level(variables, body, steps))
    }

    fn forall_level(&mut self, variables: &[TermId], body: TermId, steps: &mut usize) -> TermId {
        let mut variables: Vec<TermId> =
            variables.iter().copied().filter(|&x| self.mentions(body, x)).collect();
        if variables.is_empty() {
            return body;
        }
        if *steps > MOST_RESHAPINGS {
            variables.push(body);
            return self.make(Op::Forall, &variables, SortId::BOOL);
        }
        for (position, &x) in variables.iter().enumerate() {
            if let Some(cases) = self.written_out(x, body) {
                variables.remove(position);
                let all = self.and(&cases);
                return self.reshaped(&variables, all, steps);
            }
        }
        let mut clause = self.disjuncts(body);
        for &part in &clause {
            let (Op::Not, &[atom]) = (self.op(part), self.args(part)) else { continue };
            for &x in &variables {
                if let Some(Guard::Is(value)) = self.guard_on(x, atom) {
                    let solved = self.instantiate(body, &[(x, value)]);
                    return self.reshaped(&variables, solved, steps);
                }
            }
        }
        let mut hiding = Map::default();
        let mut hides =
            |t: &Terms, part: TermId| t.hides_universal(part, true, &variables, &mut hiding);
        let nested: Vec<usize> = (0..clause.len()).filter(|&at| hides(self, clause[at])).collect();
        match nested[..] {
            [at] if self.op(clause[at]) != Op::Forall => {
                let (hiding, plain): (Vec<TermId>, Vec<TermId>) = self
                    .conjuncts_of_disjunct(clause[at])
                    .into_iter()
                    .partition(|&part| hides(self, part));
                let plain = self.and(&plain);
                let mut universals = Vec::new();
                for part in hiding.into_iter().chain([plain]) {
                    clause[at] = part;
                    let body = self.or(&clause);
                    universals.push(self.reshaped(&variables, body, steps));
                }
                return self.and(&universals);
            }
            _ => {
                if let Some(&at) = nested.iter().find(|&&at| self.op(clause[at]) == Op::Forall) {
                    clause[at] = self.open_universal(clause[at], body, &mut variables);
                    let body = self.or(&clause);
                    return self.reshaped(&variables, body, steps);
                }
            }
        }
        variables.push(body);
        self.make(Op::Forall, &variables, SortId::BOOL)
    }

    /// The body of `universal` over variables new to `context`, which are added to `variables`.
    fn open_universal(
        &mut self,
        universal: TermId,
        context: TermId,
        variables: &mut Vec<TermId>,
    ) -> TermId {
        let mut bound = self.args(universal).to_vec();
        let body = bound.pop().unwrap_or(universal);
        let mut renaming = Vec::new();
        for old in bound {
            let avoid = [&variables[..], &[context]].concat();
            let new = self.variable(self.sort(old), &avoid);
            variables.push(new);
            renaming.push((old, new));
        }
        self.instantiate(body, &renaming)
    }

    /// Whether connectives alone lead to a quantifier that mentions one of `variables` and is
    /// universal in this polarity.
    fn hides_universal(
        &self,
        formula: TermId,
        positive: bool,
        variables: &[TermId],
        known: &mut Map<(TermId, bool), bool>,
    ) -> bool {
        if let Some(&answer) = known.get(&(formula, positive)) {
            return answer;
        }
        let answer = variables.iter().any(|&x| self.mentions(formula, x))
            && match self.op(formula) {
                Op::Forall => positive,
                Op::Not => self.hides_universal(self.args(formula)[0], !positive, variables, known),
                Op::And | Op::Or => self
                    .args(formula)
                    .iter()
                    .any(|&part| deep(|| self.hides_universal(part, positive, variables, known))),
                _ => false,
            };
        known.insert((formula, positive), answer);
        answer
    }

    /// A formula as a flat disjunction, with negations pushed through conjunctions.
    pub fn disjuncts(&mut self, formula: TermId) -> Vec<TermId> {
        let (mut parts, mut stack, mut seen) = (Vec::new(), vec![formula], Set::default());
        while let Some(part) = stack.pop() {
            match (self.op(part), self.args(part)) {
                _ if !seen.insert(part) => {}
                (Op::Or, args) => stack.extend_from_slice(args),
                (Op::Not, &[inner]) if self.op(inner) == Op::And => {
                    stack.extend(
                        self.args(inner).to_vec().into_iter().map(|conjunct| self.not(conjunct)),
                    );
                }
                _ => parts.push(part),
            }
        }
        parts
    }

    pub fn conjuncts_of_disjunct(&mut self, disjunct: TermId) -> Vec<TermId> {
        let negation = self.not(disjunct);
        self.disjuncts(negation).into_iter().map(|part| self.not(part)).collect()
    }
}

/// Every tuple, extended by every choice.
pub fn extend_each<T: Clone>(tuples: &[Vec<T>], choices: &[T]) -> Vec<Vec<T>> {
    let extended = |tuple: &Vec<T>, choice: &T| [&tuple[..], std::slice::from_ref(choice)].concat();
    tuples
        .iter()
        .flat_map(|tuple| choices.iter().map(move |choice| extended(tuple, choice)))
        .collect()
}
