//! Assertions as clauses. The negation of an assertion is taken apart into cases, and each case is a
//! clause if it denies at most one predicate.

use super::{Atom, Clause, Predicate, System};
use crate::term::{Op, OrderedSet, Set, SortId, SymbolId, TermId, Terms, deep};
use crate::tuning::MOST_CASES_OF_A_CLAUSE;

/// Where a clause was read.
#[derive(Clone, Debug)]
pub struct Source {
    pub assertion: usize,
    /// Those that the assertion binds at its top.
    pub variables: Vec<TermId>,
}

struct Reader<'a> {
    t: &'a mut Terms,
    symbols: OrderedSet<SymbolId>,
    /// The terms in which a predicate occurs.
    open: Set<TermId>,
}

/// `None` unless all assertions are Horn clauses, whose only unknowns are their predicates.
pub fn read(t: &mut Terms, assertions: &[TermId]) -> Option<(System, Vec<Source>)> {
    let mut reader = Reader { t, symbols: OrderedSet::default(), open: Set::default() };
    let (mut clauses, mut sources) = (Vec::new(), Vec::new());
    reader.find_predicates(assertions)?;
    for (assertion, &(mut formula)) in assertions.iter().enumerate() {
        let mut variables = Vec::new();
        while let (Op::Forall, [bound @ .., body]) = (reader.t.op(formula), reader.t.args(formula))
        {
            variables.extend_from_slice(bound);
            formula = *body;
        }
        for mut clause in reader.cases(formula, false)? {
            clause.origin = vec![None; clause.body.len() + 1];
            clause.origin[0] = Some(clauses.len());
            clauses.push(clause);
            sources.push(Source { assertion, variables: variables.clone() });
        }
    }
    let Reader { t, symbols, .. } = reader;
    let predicate = |symbol: SymbolId| {
        let sorts = t.symbol(symbol).parameters.clone().into_iter();
        Predicate { symbol, parameters: sorts.map(|sort| t.fresh_variable(sort)).collect() }
    };
    Some((System { predicates: symbols.into_iter().map(predicate).collect(), clauses }, sources))
}

impl Reader<'_> {
    fn find_predicates(&mut self, assertions: &[TermId]) -> Option<()> {
        let t = &*self.t;
        let is_unknown = |term: TermId| match t.op(term) {
            Op::App(symbol) => t.definition(symbol).is_none(),
            op => op == Op::Universe,
        };
        let mut bodies = Vec::new();
        for term in t.post_order(assertions, |_| true) {
            let is_above = t.args(term).iter().any(|arg| self.open.contains(arg));
            match t.op(term) {
                Op::App(symbol) if let Some(defined) = t.definition(symbol) => {
                    bodies.push(defined.body)
                }
                Op::App(symbol) if t.sort(term) == SortId::BOOL && !is_above => {
                    self.symbols.insert(symbol);
                }
                _ if is_unknown(term) => return None,
                _ => {}
            }
            self.open.extend((is_above || is_unknown(term)).then_some(term));
        }
        (!t.subterms_through_definitions(&bodies).into_iter().any(is_unknown)).then_some(())
    }

    /// The ways for a formula to have a truth value, each as the clause that rules it out.
    fn cases(&mut self, formula: TermId, holds: bool) -> Option<Vec<Clause>> {
        let (op, args) = (self.t.op(formula), self.t.args(formula).to_vec());
        if !self.open.contains(&formula) {
            let constraint = if holds { formula } else { self.t.not(formula) };
            return Some(vec![Clause { constraints: vec![constraint], ..Clause::default() }]);
        }
        let each = |parts: &[TermId]| Vec::from_iter(parts.iter().map(|&part| (part, holds)));
        let ways: Vec<Vec<(TermId, bool)>> = match (op, &args[..], holds) {
            (Op::App(symbol), ..) => {
                let atom = Atom { predicate: self.symbols.get_index_of(&symbol)?, arguments: args };
                let (body, head) = if holds { (vec![atom], None) } else { (vec![], Some(atom)) };
                return Some(vec![Clause { body, head, ..Clause::default() }]);
            }
            (Op::Not, &[inner], _) => vec![vec![(inner, !holds)]],
            (Op::Patterns, &[inner, ..], _) => vec![vec![(inner, holds)]],
            (Op::And, _, true) | (Op::Or, _, false) => vec![each(&args)],
            (Op::And | Op::Or, ..) => each(&args).into_iter().map(|part| vec![part]).collect(),
            (Op::Implies, &[a, b], true) => vec![vec![(a, false)], vec![(b, true)]],
            (Op::Implies, &[a, b], false) => vec![vec![(a, true), (b, false)]],
            (Op::Ite, &[test, yes, no], _) => {
                vec![vec![(test, true), (yes, holds)], vec![(test, false), (no, holds)]]
            }
            (Op::Eq, &[a, b], _) if self.t.sort(a) == SortId::BOOL => {
                vec![vec![(a, true), (b, holds)], vec![(a, false), (b, !holds)]]
            }
            (Op::Exists, [bound @ .., body], true) | (Op::Forall, [bound @ .., body], false) => {
                let t = &mut *self.t;
                let pairs = Vec::from_iter(bound.iter().map(|&x| (x, t.fresh_variable(t.sort(x)))));
                let body = t.substitute(*body, &pairs);
                self.find_predicates(&[body])?;
                vec![vec![(body, holds)]]
            }
            _ => return None,
        };
        let mut all = Vec::new();
        for way in ways {
            all.extend(deep(|| self.together(&way))?);
        }
        Some(all)
    }

    fn together(&mut self, parts: &[(TermId, bool)]) -> Option<Vec<Clause>> {
        if parts.iter().any(|&(part, holds)| part == TermId::of_bool(!holds)) {
            return Some(Vec::new());
        }
        let mut joined = vec![Clause::default()];
        for &(part, holds) in parts {
            let cases = self.cases(part, holds)?;
            if joined.len() > 1 && joined.len() * cases.len() > MOST_CASES_OF_A_CLAUSE {
                return None;
            }
            for earlier in std::mem::take(&mut joined) {
                for (mut clause, case) in std::iter::repeat_n(earlier, cases.len()).zip(&cases) {
                    if clause.head.is_some() && case.head.is_some() {
                        return None;
                    }
                    clause.body.extend_from_slice(&case.body);
                    clause.constraints.extend_from_slice(&case.constraints);
                    clause.head = clause.head.or_else(|| case.head.clone());
                    joined.push(clause);
                }
            }
        }
        Some(joined)
    }
}
