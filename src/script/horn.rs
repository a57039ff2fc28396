//! Z3's rules and queries, and what a check of Horn clauses shows: to people, and to clients of Z3.

use std::fmt::Write;

use super::{Response, Script};
use crate::budget::Reason;
use crate::clauses::{Atom, Predicate};
use crate::rules::{Renaming, conjunction, rename};
use crate::smtlib::{Binding, Result, Sexp, Token, quote_symbol};
use crate::solver::{Answer, Assertion, Solver};
use crate::term::{Op, SortId, TermId, Terms, deep};

/// Whether a client's reader, which knows arithmetic, arrays, records and quantifiers, can take a term.
fn is_simple(t: &Terms, term: TermId) -> bool {
    t.post_order(&[term], |_| true).into_iter().all(|part| match t.op(part) {
        Op::Lambda | Op::Nth | Op::Is(_) | Op::App(_) => false,
        op => op == Op::HasSum || op <= Op::ConstArray && !matches!(op, Op::Bv(_)),
    })
}

impl Solver {
    /// The variables of `declare-var` in a formula, bound by `forall`, with their names.
    fn closure(&mut self, formula: TermId) -> (TermId, Vec<Box<str>>) {
        let (t, mut names, mut renaming, mut bound) =
            (&mut self.terms, Vec::new(), Renaming::default(), Vec::new());
        for part in t.post_order(&[formula], |_| true) {
            if let Op::App(symbol) = t.op(part)
                && self
                    .names
                    .meanings(&t.symbol(symbol).name)
                    .any(|own| own == Binding::Variable(symbol))
            {
                names.push(t.symbol(symbol).name.as_str().into());
                bound.push(t.fresh_variable(t.sort(part)));
                renaming.insert(part, bound[bound.len() - 1]);
            }
        }
        bound.extend(rename(t, &[formula], &renaming));
        (if names.is_empty() { formula } else { t.make(Op::Forall, &bound, SortId::BOOL) }, names)
    }

    /// Keeps the names of the variables of the latest assertion, to show its predicates with.
    pub(super) fn name_variables(&mut self, assertion: Sexp) {
        if let [binder, list, _] = &assertion.members()[..]
            && binder.is("forall")
        {
            let names = list
                .members()
                .into_iter()
                .filter_map(|pair| Some(pair.members().first()?.as_symbol()?.into()));
            self.stack.variable_names.insert(self.stack.assertions.len() - 1, names.collect());
        }
    }

    /// The definitions of the predicates, for `get-model`.
    pub(super) fn definitions_text(&self, meanings: &[(Predicate, TermId)]) -> Result<String> {
        let mut text = String::new();
        for (predicate, formula) in meanings {
            _ = write!(
                text,
                "  (define-fun {} ",
                quote_symbol(&self.terms.symbol(predicate.symbol).name)
            );
            self.print_with(&mut text, |printer| {
                printer.definition(&predicate.parameters, *formula)
            })?;
            text.push_str(")\n");
        }
        Ok(text)
    }

    /// The invariants as `z3 -model` prints a model. The Solidity compiler takes what it cannot read for an error, so
    /// such a fact is left out; the rest still holds of every state that can be derived.
    fn simple_invariants(&mut self) -> Result<String> {
        let count = self.invariants()?.len();
        let mut meanings = self.meanings().unwrap_or_default();
        meanings.truncate(count);
        for (_, formula) in &mut meanings {
            let t = &mut self.terms;
            let facts = t.conjuncts(*formula).into_iter().flat_map(|own| t.conjuncts(own));
            let facts = Vec::from_iter(facts.filter(|&own| is_simple(t, own)));
            *formula = conjunction(t, &facts);
        }
        meanings.retain(|(_, formula)| *formula != TermId::TRUE);
        Ok(format!("(\n{})", self.definitions_text(&meanings)?))
    }

    fn describe_trace(&mut self) -> Result<String> {
        let mut text = String::new();
        for Atom { predicate, arguments } in self.states()? {
            let Some(found) = self.findings() else { break };
            let (symbol, names) =
                (found.system.predicates[predicate].symbol, self.parameter_names(found, predicate));
            let mut shown = Vec::new();
            for (name, term) in names.into_iter().zip(arguments) {
                let value = self.in_derivation(|solver| {
                    let value = solver.evaluate(term)?;
                    Ok(solver.model()?.render(&solver.terms, &value, solver.terms.sort(term)))
                })?;
                shown.push(if name.starts_with('?') { value } else { format!("{name} = {value}") });
            }
            _ = writeln!(
                text,
                "{}({})",
                quote_symbol(&self.terms.symbol(symbol).name),
                shown.join(", ")
            );
        }
        Ok(text + "false")
    }

    /// The derivation as Z3 prints one, from which the Solidity compiler reads transactions. It has no steps if a
    /// value cannot be written in the forms that such clients know.
    pub(super) fn derivation_as_z3(&mut self) -> Result<Option<String>> {
        let Some((found, derivation)) = self.findings().zip(self.derivation()) else {
            return Ok(None);
        };
        let steps = Vec::from_iter(derivation.steps.iter().map(|step| {
            let derived = step
                .derived
                .clone()
                .map(|atom| (found.system.predicates[atom.predicate].symbol, atom.arguments));
            (found.sources[step.clause].assertion + 1, step.premises.clone(), derived)
        }));
        let mut facts = Vec::new();
        for (_, _, derived) in &steps {
            let mut fact = String::new();
            if let Some((symbol, arguments)) = derived {
                let values = arguments
                    .iter()
                    .map(|&term| self.in_derivation(|solver| solver.value_as_term(term)));
                let values = values.collect::<Result<Vec<_>>>()?;
                if !values.iter().all(|&value| is_simple(&self.terms, value)) {
                    return Ok(Some("((set-logic HORN))".to_owned()));
                }
                let call = self.terms.app(*symbol, &values);
                self.print(call, &mut fact)?;
            }
            facts.push(if fact.is_empty() { "query!0".to_owned() } else { fact });
        }
        fn write_step(at: usize, steps: &[(usize, &[usize], &str)], text: &mut String) {
            let (assertion, premises, fact) = steps[at];
            _ = write!(text, "\n((_ hyper-res 0) (asserted assertion!{assertion})");
            premises.iter().for_each(|&premise| deep(|| write_step(premise, steps, text)));
            _ = write!(text, " {fact})");
        }
        let steps = Vec::from_iter(
            steps.iter().zip(&facts).map(|(step, fact)| (step.0, &step.1[..], fact.as_str())),
        );
        let mut text = "((set-logic HORN)\n(declare-fun query!0 () Bool)\n(proof (mp".to_owned();
        write_step(0, &steps, &mut text);
        Ok(Some(text + " (asserted (=> query!0 false)) false)))"))
    }
}

impl Script<'_> {
    /// The reason for `unknown`, with the goal that stays open if the reason does not name it.
    pub(super) fn why_unknown(&self, reason: &Reason) -> String {
        let open = self.solver.findings().and_then(|found| found.open_goal(&self.solver.terms));
        match open.filter(|_| !matches!(reason, Reason::Incomplete(_))) {
            Some(goal) => format!("{reason}: {goal}"),
            None => reason.to_string(),
        }
    }

    /// `None` for any other command.
    pub(super) fn horn_command(&mut self, head: Sexp, args: &[Sexp]) -> Option<Result<Response>> {
        let done = match (head.text(), args) {
            ("declare-rel", &[name, sorts, ..]) => self.solver.elaborate(|reader| {
                let sorts =
                    sorts.list("a list of sorts")?.into_iter().map(|sort| reader.sort(sort));
                let sorts = sorts.collect::<Result<Vec<_>>>()?;
                reader
                    .declare(name.symbol()?, &sorts, SortId::BOOL)
                    .map(drop)
                    .map_err(|error| name.blame(error))
            }),
            ("declare-var", &[name, sort]) => self.solver.elaborate(|reader| {
                let sort = reader.sort(sort)?;
                reader.declare_variable(name.symbol()?, sort).map_err(|error| name.blame(error))
            }),
            ("rule", &[rule, ..]) if args.len() <= 3 => self.rule(rule),
            ("query", &[goal, ref options @ ..])
                if options.first().is_none_or(|key| key.token() == Token::Keyword) =>
            {
                return Some(self.query(goal, options));
            }
            _ => return None,
        };
        Some(done.map(|()| {
            self.solver.keep();
            Response::Success
        }))
    }

    fn rule(&mut self, rule: Sexp) -> Result<()> {
        let formula = self.solver.elaborate(|reader| reader.formula(rule))?;
        let (formula, names) = self.solver.closure(formula);
        self.solver.add(Assertion { formula, name: None, text: None });
        self.solver.stack.variable_names.insert(self.solver.stack.assertions.len() - 1, names);
        Ok(())
    }

    /// That a goal, which is a formula or the name of a predicate, cannot be derived.
    fn denial(&mut self, goal: Sexp) -> Result<TermId> {
        let mut named =
            goal.as_symbol().into_iter().flat_map(|name| self.solver.names.meanings(name));
        let formula = match named.next() {
            Some(Binding::Declared(symbol))
                if self.solver.terms.symbol(symbol).result == SortId::BOOL =>
            {
                drop(named);
                let t = &mut self.solver.terms;
                let sorts = t.symbol(symbol).parameters.clone().into_iter();
                let variables = Vec::from_iter(sorts.map(|sort| t.fresh_variable(sort)));
                t.app(symbol, &variables)
            }
            _ => {
                drop(named);
                self.terms(&[goal], Some(SortId::BOOL))?[0]
            }
        };
        let denied = self.solver.terms.make(Op::Not, &[formula], SortId::BOOL);
        let denied = self.solver.terms.universal_closure(denied);
        Ok(self.solver.closure(denied).0)
    }

    fn query(&mut self, goal: Sexp, options: &[Sexp]) -> Result<Response> {
        let logic = self.solver.triggers.tuning.logic.replace("HORN".to_owned());
        let response = self.check_with(&[goal], |script| Ok(vec![script.denial(goal)?]));
        self.solver.triggers.tuning.logic = logic;
        let asks = |pair: &[Sexp]| {
            matches!(pair[0].text(), ":print-certificate" | ":print-answer") && pair[1].is("true")
        };
        Ok(match response? {
            Response::Answer(answer) => Response::Reached(answer, options.windows(2).any(asks)),
            other => other,
        })
    }

    /// What follows an answer when models are shown.
    pub(super) fn evidence(&mut self, answer: &Answer) -> Option<Result<String>> {
        let is_about_clauses = self.solver.findings().is_some();
        Some(match answer {
            Answer::Sat if is_about_clauses && self.imitates_z3 => self.solver.simple_invariants(),
            Answer::Sat => self.solver.describe_model(),
            Answer::Unsat if is_about_clauses && !self.imitates_z3 => self.solver.describe_trace(),
            _ => return None,
        })
    }
}
