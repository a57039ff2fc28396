//! The commands of SMT-LIB 2.6, and `define-tree-language`.

use super::{Response, Script, list, options};
use crate::smtlib::{
    Elaborator, Error, ErrorKind, Result, Sexp, Token, cite, did_you_mean, quote_symbol,
};
use crate::solver::Assertion;
use crate::term::{SortId, TermId};

/// Each command, with the arguments that it takes.
const FORMS: &[(&str, &str)] = &[
    ("assert", " term"),
    ("assert-soft", " term :weight number :id name"),
    ("check-sat", ""),
    ("check-sat-assuming", " (term ...)"),
    ("declare-const", " name sort"),
    ("declare-datatype", " name (constructor ...)"),
    ("declare-datatypes", " ((name arity) ...) ((constructor ...) ...)"),
    ("declare-fun", " name (sort ...) sort"),
    ("declare-rel", " name (sort ...)"),
    ("declare-sort", " name arity"),
    ("declare-sort-parameter", " name"),
    ("declare-var", " name sort"),
    ("define-const", " name sort term"),
    ("define-fun", " name ((name sort) ...) sort term"),
    ("define-fun-rec", " name ((name sort) ...) sort term"),
    ("define-funs-rec", " ((name ((name sort) ...) sort) ...) (term ...)"),
    ("define-sort", " name (name ...) sort"),
    ("define-tree-language", " name ((name sort)) ((state rule ...) ...)"),
    ("echo", " string"),
    ("eval", " term"),
    ("exit", ""),
    ("get-assertions", ""),
    ("get-assignment", ""),
    ("get-info", " :keyword"),
    ("get-model", ""),
    ("get-objectives", ""),
    ("get-option", " :keyword"),
    ("get-proof", ""),
    ("get-unsat-assumptions", ""),
    ("get-unsat-core", ""),
    ("get-value", " (term ...)"),
    ("labels", ""),
    ("maximize", " term"),
    ("minimize", " term"),
    ("pop", " count"),
    ("push", " count"),
    ("query", " goal"),
    ("reset", ""),
    ("reset-assertions", ""),
    ("rule", " term"),
    ("set-info", " :keyword value"),
    ("set-logic", " name"),
    ("set-option", " :keyword value"),
];

const LACKING: &str = "declare-codatatype declare-codatatypes \
    declare-heap declare-pool \
    get-interpolant get-abduct get-qe \
    apply simplify block-model block-model-values";

fn refusal(command: Sexp, head: Sexp) -> Error {
    let name = head.text();
    match FORMS.iter().find(|(known, _)| *known == name) {
        Some((_, form)) => command.expected(&format!("`({name}{form})`")),
        None if LACKING.split(' ').any(|known| known == name) => {
            head.blame(Error::unsupported(format!("the command {}", cite(name))))
        }
        None => head
            .error(ErrorKind::Name, format!("unknown command {}", cite(name)))
            .with_hint(did_you_mean(name, FORMS.iter().map(|(name, _)| *name))),
    }
}

/// The name in `(! term ... :named name ...)`.
fn name_of(formula: Sexp<'_>) -> Option<&str> {
    let members = formula.members();
    let attributes = members.get(2..).filter(|_| members[0].is("!"))?;
    attributes.windows(2).find(|pair| pair[0].text() == ":named")?[1].as_symbol()
}

fn declare<'a>(
    reader: &mut Elaborator<'_, 'a>,
    name: Sexp,
    parameters: &[Sexp<'a>],
    result: Sexp<'a>,
) -> Result<()> {
    let parameters =
        parameters.iter().map(|&sort| reader.sort(sort)).collect::<Result<Vec<_>>>()?;
    let result = reader.sort(result)?;
    reader.declare(name.symbol()?, &parameters, result).map(drop).map_err(|e| name.blame(e))
}

/// The two lists of `define-funs-rec` as one of definitions.
fn paired<'a>(heads: Sexp<'a>, bodies: Sexp<'a>) -> Result<Vec<[Sexp<'a>; 4]>> {
    let (heads, terms) = (heads.list("a list of functions")?, bodies.list("a list of terms")?);
    if heads.len() != terms.len() {
        return Err(bodies.expected(&format!("{} term(s)", heads.len())));
    }
    let pair = |(head, body): (Sexp<'a>, Sexp<'a>)| {
        let [name, parameters, sort] = head.parts("`(name ((name sort) ...) sort)`")?;
        Ok([name, parameters, sort, body])
    };
    heads.into_iter().zip(terms).map(pair).collect()
}

impl Script<'_> {
    pub(super) fn execute(&mut self, command: Sexp) -> Result<Response> {
        let members = command.members();
        let Some((&head, args)) = members.split_first() else {
            return Err(command.expected("a command in parentheses"));
        };
        if self.proofs.are_checked() && (head.is("eval") || head.is("labels")) {
            return Ok(Response::Nothing);
        }
        if let Some(response) =
            self.client_command(head, args).or_else(|| self.horn_command(head, args))
        {
            return response;
        }
        let is_keyword = |sexp: Sexp| sexp.token() == Token::Keyword;
        match (head.text(), args) {
            ("assert", &[formula]) => self.assert(formula)?,
            ("assert-soft", &[formula, ref attributes @ ..]) => {
                self.assert_soft(formula, attributes)?
            }
            (name @ ("minimize" | "maximize"), &[term]) => {
                self.objective(term, name == "maximize")?
            }
            ("check-sat", assumptions) => return self.check(assumptions),
            ("check-sat-assuming", [terms]) => return self.check(&terms.list("a list of terms")?),
            // Z3's tactics say how to solve, not what.
            ("check-sat-using", [_, ..]) => return self.check(&[]),
            ("push", []) => self.solver.push_scopes(1),
            ("push", [count]) => self.solver.push_scopes(count.number()?),
            ("pop", []) => self.solver.pop_scopes(1)?,
            ("pop", [count]) => self.solver.pop_scopes(count.number()?)?,
            ("reset-assertions", []) => self.solver.reset_assertions(),
            ("reset", []) => self.reset(),
            ("exit", []) => {
                self.ended = true;
                self.miss_no_proof()?
            }
            ("set-info", &[key, ref value @ ..]) if is_keyword(key) && value.len() < 2 => {
                if let (":status", [value]) = (key.text(), value) {
                    self.options.status = options::status(*value);
                }
            }
            ("set-option", &[key, value]) if is_keyword(key) => return self.set_option(key, value),
            ("get-option", &[key]) if is_keyword(key) => return Ok(self.get_option(key.text())),
            ("echo", [text]) => return text.string().and(Ok(Response::Text(text.text().into()))),
            (name, _) if name.starts_with("get-") && !self.solves() => {}
            ("get-info", &[key]) if is_keyword(key) => return Ok(self.get_info(key.text())),
            ("get-model", []) => return self.solver.model_text().map(Response::Text),
            ("get-objectives", []) => return self.get_objectives(),
            ("get-proof", [])
                if self.imitates_z3
                    && let Some(text) = self.solver.derivation_as_z3()? =>
            {
                return Ok(Response::Text(text));
            }
            ("get-proof", []) => return self.solver.proof().map(Response::Text),
            ("get-value", &[terms]) => return self.get_value(terms),
            ("get-assignment", []) => return self.get_assignment(),
            ("get-assertions", []) => return self.get_assertions(),
            ("get-unsat-core", []) => return self.get_unsat_core(),
            ("get-unsat-assumptions", []) => {
                let used = self.solver.unsat_assumptions()?;
                return Ok(list(used.iter().filter_map(|&at| self.assumptions.get(at)), " "));
            }
            _ => self.declaration(command, head, args)?,
        }
        Ok(Response::Success)
    }

    fn declaration<'a>(&mut self, command: Sexp, head: Sexp, args: &[Sexp<'a>]) -> Result<()> {
        self.solver.elaborate(|reader| match (head.text(), args) {
            ("declare-const", &[name, sort]) => declare(reader, name, &[], sort),
            ("declare-fun", &[name, sorts, result]) => {
                declare(reader, name, &sorts.list("a list of sorts")?, result)
            }
            ("declare-sort", &[name, ref arity @ ..]) if arity.len() < 2 => {
                let arity = arity.first().map_or(Ok(0), |arity| arity.number())?;
                let sort = reader.declare_sort(name.symbol()?, arity as usize);
                sort.map(drop).map_err(|error| name.blame(error))
            }
            ("define-sort", &[name, parameters, body]) => {
                reader.define_sort(name, parameters, body)
            }
            ("define-const", &[name, sort, body]) => reader.define(name, None, sort, body),
            ("define-fun", &[name, parameters, sort, body]) => {
                reader.define(name, Some(parameters), sort, body)
            }
            ("define-fun-rec", &[name, parameters, sort, body]) => {
                reader.define_recursive(&[[name, parameters, sort, body]])
            }
            ("define-funs-rec", &[heads, bodies]) => {
                reader.define_recursive(&paired(heads, bodies)?)
            }
            ("declare-sort-parameter", &[name]) => {
                reader.declare_sort_parameter(name.symbol()?).map_err(|error| name.blame(error))
            }
            ("declare-datatype", &[name, body]) => reader.declare_datatype(name, body),
            ("declare-datatypes", &[names, bodies]) => reader.declare_datatypes(names, bodies),
            ("define-tree-language", &[name, label, states]) => {
                reader.define_tree_language(name, label, states)
            }
            _ => Err(refusal(command, head)),
        })?;
        self.solver.keep();
        Ok(())
    }

    /// Reads the terms of a command that keeps none of them, but for those that it names.
    pub(super) fn terms(&mut self, terms: &[Sexp], sort: Option<SortId>) -> Result<Vec<TermId>> {
        self.read_terms(terms, sort, false)
    }

    pub(super) fn terms_to_evaluate(&mut self, terms: &[Sexp]) -> Result<Vec<TermId>> {
        self.read_terms(terms, None, true)
    }

    fn read_terms(
        &mut self,
        terms: &[Sexp],
        sort: Option<SortId>,
        is_for_value: bool,
    ) -> Result<Vec<TermId>> {
        let level = self.solver.names.level();
        let terms = self.solver.elaborate(|reader| {
            reader.is_for_value = is_for_value;
            let read = |&term| match sort {
                Some(SortId::BOOL) => reader.formula(term),
                Some(sort) => reader.term_of(term, sort),
                None => reader.term(term),
            };
            terms.iter().map(read).collect()
        })?;
        if self.solver.names.level() != level {
            self.solver.keep();
        }
        Ok(terms)
    }

    fn assert(&mut self, sexp: Sexp) -> Result<()> {
        let formula = self.solver.elaborate(|reader| reader.formula(sexp))?;
        let name = self.options.produce_unsat_cores.then(|| name_of(sexp)).flatten().map(Box::from);
        let text = self.options.produce_assertions.then(|| sexp.compact().into());
        self.solver.add(Assertion { formula, name, text });
        self.solver.name_variables(sexp);
        Ok(())
    }

    fn check(&mut self, assumptions: &[Sexp]) -> Result<Response> {
        self.check_with(assumptions, |script| script.terms(assumptions, Some(SortId::BOOL)))
    }

    /// A check under the assumptions that `read` makes of those that are written.
    pub(super) fn check_with(
        &mut self,
        assumptions: &[Sexp],
        read: impl Fn(&mut Self) -> Result<Vec<TermId>>,
    ) -> Result<Response> {
        // A faulty command must leave the last model alone, so the terms are tried before the sweep.
        let level = self.solver.names.level();
        read(self)?;
        self.solver.names.restore(level);
        self.solver.sweep();
        let formulas = read(self)?;
        if let Some(response) = self.check_by_proofs(&formulas) {
            return response;
        }
        if let Some(reduction) = self.reduction {
            let script = self.solver.reduced(&formulas, reduction)?;
            let separator = if self.reductions == 0 { "" } else { "(reset)\n" };
            self.reductions += 1;
            self.write(false, &format!("{separator}{}", script.trim_end()))?;
            return Ok(Response::Nothing);
        }
        self.assumptions = assumptions.iter().map(|term| term.compact()).collect();
        let answer = self.solver.decide(&formulas);
        self.answer = Some(answer.clone());
        Ok(Response::Answer(answer))
    }

    fn get_assertions(&self) -> Result<Response> {
        let mut text = String::from('(');
        for assertion in &self.solver.stack.assertions {
            text.push_str(if text.len() == 1 { "" } else { "\n " });
            match &assertion.text {
                Some(written) => text.push_str(written),
                None => self.solver.print(assertion.formula, &mut text)?,
            }
        }
        Ok(Response::Text(text + ")"))
    }

    fn get_unsat_core(&self) -> Result<Response> {
        if !self.options.produce_unsat_cores {
            let hint = "put `(set-option :produce-unsat-cores true)` before the assertions";
            let error = Error::new(ErrorKind::State, "unsat cores are not turned on");
            return Err(error.with_hint(hint.to_owned()));
        }
        Ok(list(self.solver.unsat_core()?.into_iter().map(quote_symbol), " "))
    }
}
