//! Reads a prelude: a script of definitions, whose names are those that another tool declares.

use std::io::{empty, sink};

use super::Script;
use crate::smtlib::{Error, ErrorKind, Reader, Result, Sexp};
use crate::solver::{Prelude, Solver, SortFamily};
use crate::term::Op;

impl Solver {
    /// Gives meanings to sorts and symbols that scripts will declare, such as a verifier's sets. The
    /// text is a prelude, as the manual describes. There must be no assertion yet.
    pub fn set_prelude(&mut self, text: &str) -> Result<()> {
        if !self.stack.assertions.is_empty() {
            return Err(Error::new(ErrorKind::State, "a prelude must come before any assertion"));
        }
        let (mut definitions, mut prelude) = (Solver::new(), Prelude::default());
        let mut script = Script::new(&mut definitions, empty(), sink(), sink());
        let mut reader = Reader::new(text.as_bytes());
        while let Some(command) = reader.read()? {
            let read =
                note(&mut prelude, command.root()).and_then(|()| script.execute(command.root()));
            read.map_err(|error| command.locate(error))?;
        }
        drop(script);
        let asserted = definitions.stack.assertions.iter().map(|each| each.formula);
        prelude.facts.extend(asserted.filter(|&fact| definitions.terms.op(fact) == Op::Forall));
        self.triggers.set_prelude(definitions.terms, definitions.names, prelude);
        Ok(())
    }
}

/// Records what a command says about the tool's names.
fn note(prelude: &mut Prelude, command: Sexp) -> Result<()> {
    let members = command.members();
    let Some((head, args)) = members.split_first() else { return Ok(()) };
    match (head.text(), args) {
        ("define-fun" | "define-const" | "declare-fun" | "declare-const", [name, ..]) => {
            prelude.symbols.insert(name.symbol()?.to_owned());
        }
        ("define-sort", &[written, parameters, _]) => {
            let name = written.symbol()?.to_owned();
            let parameters =
                parameters.members().into_iter().map(|each| each.symbol().map(String::from));
            let parameters: Vec<String> = parameters.collect::<Result<_>>()?;
            if let Some(missing) = parameters.iter().find(|p| !name.contains(&format!("{{{p}}}"))) {
                return Err(written.expected(&format!("a name with `{{{missing}}}` in it")));
            }
            prelude.sorts.push(SortFamily { name, parameters });
        }
        ("set-info", [key, start]) if key.text() == ":replaces" => {
            prelude.replaced.push(start.string()?);
        }
        ("assert", &[fact]) if !has_trigger(fact) => {
            return Err(fact.expected("a `forall` with a `:pattern`"));
        }
        ("assert" | "declare-sort" | "declare-sort-parameter" | "define-sort" | "set-info", _) => {}
        _ => return Err(head.expected("a definition, a declaration or a fact in a prelude")),
    }
    Ok(())
}

fn has_trigger(formula: Sexp) -> bool {
    match formula.members()[..] {
        [binder, _, body] if binder.text() == "forall" => {
            body.members().iter().any(|part| part.text() == ":pattern")
        }
        _ => false,
    }
}
