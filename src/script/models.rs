//! Models as text: SMT-LIB that reads back, and a shorter notation for people.

use std::fmt::Write;

use super::{Response, Script, list};
use crate::smtlib::limits::PRINTED_BYTES;
use crate::smtlib::{Binding, Error, Result, Sexp, brief_sort, quote_symbol};
use crate::solver::Solver;
use crate::term::{Definition, Map, Op, SortId, SymbolId, TermId, Terms, deep};

/// `array` read at `variables`, with its writes turned into cases.
fn cases(
    terms: &mut Terms,
    array: TermId,
    variables: &[TermId],
    done: &mut Map<TermId, TermId>,
) -> TermId {
    let (Some((&variable, rest)), Some((_, cell))) =
        (variables.split_first(), terms.index_and_cell(terms.sort(array)))
    else {
        return array;
    };
    if let Some(&known) = done.get(&array) {
        return known;
    }
    let (op, args) = (terms.op(array), terms.args(array).to_vec());
    let result = deep(|| match (op, &args[..]) {
        (Op::Store, &[below, index, value]) => {
            let test = terms.make(Op::Eq, &[variable, index], SortId::BOOL);
            let (then, otherwise) =
                (cases(terms, value, rest, done), cases(terms, below, variables, done));
            terms.make(Op::Ite, &[test, then, otherwise], terms.sort(then))
        }
        (Op::ConstArray, &[value]) => cases(terms, value, rest, done),
        (Op::Lambda, &[bound, body]) => {
            let body = terms.substitute(body, &[(bound, variable)]);
            cases(terms, body, rest, done)
        }
        _ => {
            let read = terms.make(Op::Select, &[array, variable], cell);
            cases(terms, read, rest, done)
        }
    });
    done.insert(array, result);
    result
}

impl Solver {
    fn declared(&self) -> Vec<SymbolId> {
        let symbols = self.names.all().filter_map(|(_, binding)| match binding {
            Binding::Declared(symbol) => Some(symbol),
            _ => None,
        });
        symbols.collect()
    }

    /// A line for each declared sort that the model makes finite.
    fn sort_sizes(&self, prefix: &str) -> Result<String> {
        let mut sizes: Vec<_> = self.model()?.sizes.iter().collect();
        sizes.sort();
        let line = |(&sort, size)| {
            let name = super::one_line(&brief_sort(&self.terms, sort));
            format!("{prefix}{name} has {size} element(s)\n")
        };
        Ok(sizes.into_iter().map(line).collect())
    }

    /// After `sat`: the model as `get-model` prints it.
    pub fn model_text(&mut self) -> Result<String> {
        let mut text = format!("(\n{}", self.sort_sizes("  ; ")?);
        let (recursive, mut tabulated) = (self.defined_by_axioms()?, self.declared());
        let meanings = self.meanings().unwrap_or_default();
        text += &self.definitions_text(&meanings)?;
        tabulated.retain(|&symbol| meanings.iter().all(|(own, _)| own.symbol != symbol));
        tabulated.retain(|symbol| recursive.iter().all(|(defined, _)| defined != symbol));
        for symbol in tabulated {
            let (value, sort) = self.meaning(symbol)?;
            let (array, declared) =
                (self.value_term(&value, sort)?, self.terms.symbol(symbol).clone());
            let variables: Vec<TermId> =
                declared.parameters.iter().map(|&sort| self.terms.fresh_variable(sort)).collect();
            let body = cases(&mut self.terms, array, &variables, &mut Map::default());
            _ = write!(text, "  (define-fun {} ", quote_symbol(&declared.name));
            self.print_with(&mut text, |printer| printer.definition(&variables, body))?;
            text.push_str(")\n");
        }
        for (symbol, Definition { parameters, body }) in recursive {
            _ = write!(
                text,
                "  (define-fun-rec {} ",
                quote_symbol(&self.terms.symbol(symbol).name)
            );
            self.print_with(&mut text, |printer| printer.definition(&parameters, body))?;
            text.push_str(")\n");
        }
        Ok(text + ")")
    }

    /// The declared symbols that the model defines by their axioms, each after those that it calls.
    fn defined_by_axioms(&mut self) -> Result<Vec<(SymbolId, Definition)>> {
        let (axioms, mut waiting) = (self.model()?.axioms.clone(), self.declared());
        waiting.retain(|symbol| axioms.contains_key(symbol));
        let mut recursive = Vec::new();
        while !waiting.is_empty() {
            let is_ready = |&symbol: &SymbolId| {
                let parts = self.terms.post_order(&[axioms[&symbol]], |_| true).into_iter();
                !parts.map(|part| self.terms.op(part)).any(|op| {
                    matches!(op, Op::App(called) if called != symbol && waiting.contains(&called))
                })
            };
            let next = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
            recursive.extend(self.terms.as_definition(axioms[&next]));
        }
        Ok(recursive)
    }

    /// After `sat`: the model for people, with a line such as `b = {2×3, 5}` for each declared name.
    pub fn describe_model(&mut self) -> Result<String> {
        if let Ok(invariants) = self.invariants() {
            return Ok(invariants.iter().map(|own| format!("{own}\n")).collect());
        }
        let mut text = self.sort_sizes("")?;
        for symbol in self.declared() {
            let shown = if self.model()?.axioms.contains_key(&symbol) {
                "as its axiom defines it".to_owned()
            } else {
                let (value, sort) = self.meaning(symbol)?;
                self.model()?.render(&self.terms, &value, sort)
            };
            _ = writeln!(text, "{} = {shown}", quote_symbol(&self.terms.symbol(symbol).name));
            if text.len() > PRINTED_BYTES {
                return Err(Error::limit(PRINTED_BYTES, "bytes in one printed response"));
            }
        }
        Ok(text)
    }
}

impl Script<'_> {
    pub(super) fn get_value(&mut self, sexp: Sexp) -> Result<Response> {
        let (written, level) = (sexp.members(), self.solver.names.level());
        if written.is_empty() {
            return Err(sexp.expected("a list of one or more terms"));
        }
        let terms = self.terms_to_evaluate(&written)?;
        let mut text = String::from('(');
        let printed = written.iter().zip(terms).try_for_each(|(sexp, term)| {
            let value = self.solver.value_as_term(term)?;
            _ = write!(text, "{}({} ", if text.len() == 1 { "" } else { " " }, sexp.compact());
            self.solver.print(value, &mut text)?;
            text.push(')');
            Ok(())
        });
        printed.inspect_err(|_: &Error| self.solver.names.restore(level))?;
        Ok(Response::Text(text + ")"))
    }

    pub(super) fn get_assignment(&mut self) -> Result<Response> {
        self.solver.model()?;
        let labels = self.solver.names.all().filter_map(|(name, binding)| match binding {
            Binding::Label(term) if self.solver.terms.sort(term) == SortId::BOOL => {
                Some((quote_symbol(name).into_owned(), term))
            }
            _ => None,
        });
        let mut pairs = Vec::new();
        for (name, term) in labels.collect::<Vec<_>>() {
            let holds = self.solver.evaluate(term)?.as_bool() == Some(true);
            pairs.push(format!("({name} {holds})"));
        }
        Ok(list(pairs, " "))
    }
}
