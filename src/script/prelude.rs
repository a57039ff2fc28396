//! Reads a prelude: a script of definitions, whose names are those that another tool declares.

use std::io::{empty, sink};

use super::Script;
use crate::smtlib::{Error, ErrorKind, Reader, Result, Sexp, brief};
use crate::solver::{Prelude, Refuter, Solver, SortFamily};
use crate::term::Op;

/// It is read once for each combination of answers.
const MOST_CONDITIONS_OF_A_PRELUDE: usize = 6;

impl Solver {
    /// Gives meanings to sorts and symbols that scripts will declare, such as a verifier's sets. The
    /// text is a prelude, as the manual describes. There must be no assertion yet.
    pub fn set_prelude(&mut self, text: &str) -> Result<()> {
        if !self.stack.assertions.is_empty() {
            return Err(Error::new(ErrorKind::State, "a prelude must come before any assertion"));
        }
        let (mut readings, mut pending) = (Vec::new(), vec![Vec::new()]);
        while let Some(conditions) = pending.pop() {
            readings.push(read(text, conditions, &mut pending)?);
        }
        self.triggers.set_prelude(readings);
        Ok(())
    }
}

impl Script<'_> {
    pub(super) fn warn_of_idle_prelude(&mut self) -> Result<()> {
        const IDLE: &str = "the prelude matches none of this script's collections";
        match self.solver.triggers.newly_misses_prelude() {
            // Z3's clients know its warnings by this word, and take any other line for an error.
            true if self.imitates_z3 => self.write(true, &format!("WARNING: {IDLE}"))?,
            true => self.warn(IDLE),
            false => {}
        }
        Ok(())
    }
}

/// Symbols, each with whether the script declares it.
type Conditions = Vec<(String, bool)>;

/// Reads the branches that the conditions select. Where they do not say, it takes the first, and leaves
/// the conditions for the second in `others`.
fn read(text: &str, conditions: Conditions, others: &mut Vec<Conditions>) -> Result<Refuter> {
    let (mut definitions, mut prelude) =
        (Solver::new(), Prelude { conditions, ..Prelude::default() });
    let mut script = Script::new(&mut definitions, empty(), sink(), sink());
    let mut reader = Reader::new(text.as_bytes());
    while let Some(whole) = reader.read()? {
        let mut commands = vec![whole.root()];
        while let Some(command) = commands.pop() {
            let read = match command.members().first() {
                Some(head) if head.text() == "if-declared" => {
                    branch(command, &mut prelude.conditions, others)
                        .map(|branch| commands.extend(branch.into_iter().rev()))
                }
                _ => note(&mut prelude, command).and_then(|()| script.execute(command).map(drop)),
            };
            read.map_err(|error| whole.locate(error))?;
        }
    }
    drop(script);
    let t = &definitions.terms;
    for formula in definitions.stack.assertions.iter().map(|each| each.formula) {
        let (Op::Forall, &[.., body]) = (t.op(formula), t.args(formula)) else { continue };
        match (t.op(body), t.args(body)) {
            (Op::Eq, &[left, right]) => {
                if !t.free(right).iter().all(|variable| t.free(left).contains(variable)) {
                    let left = brief(t, left);
                    let message =
                        format!("the rewrite of {left} has a variable on its right side only");
                    return Err(Error::new(ErrorKind::Name, message));
                }
                prelude.rewrites.push([left, right]);
            }
            _ if t.subterms(&[formula]).iter().any(|&part| matches!(t.op(part), Op::App(_))) => {
                prelude.facts.push(formula);
            }
            _ => prelude.identities.push(formula),
        }
    }
    Ok(Refuter::new(definitions.terms, definitions.names, Some(prelude)))
}

fn branch<'a>(
    command: Sexp<'a>,
    conditions: &mut Conditions,
    others: &mut Vec<Conditions>,
) -> Result<Vec<Sexp<'a>>> {
    let [_, name, yes, no] = command.parts("(if-declared symbol (command ...) (command ...))")?;
    let symbol = name.symbol()?.to_owned();
    let known = conditions.iter().find(|condition| condition.0 == symbol).map(|each| each.1);
    if known.is_none() {
        if conditions.len() == MOST_CONDITIONS_OF_A_PRELUDE {
            return Err(name.error(ErrorKind::Limit, "this prelude asks about too many symbols"));
        }
        others.push([&conditions[..], &[(symbol.clone(), false)]].concat());
        conditions.push((symbol, true));
    }
    if known == Some(false) { no } else { yes }.list("commands")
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
        ("set-info", [key, value]) if key.text() == ":typed-quantifiers" => {
            prelude.has_typed_quantifiers = value.text() == "true";
        }
        ("assert", &[fact]) if !is_fact_or_rewrite(fact) => {
            return Err(fact.expected("a `forall` with a `:pattern`, or of an equation"));
        }
        ("assert" | "declare-datatype" | "declare-sort" | "declare-sort-parameter", _) => {}
        ("define-sort" | "set-info", _) => {}
        _ => return Err(head.expected("a definition, a declaration or a fact in a prelude")),
    }
    Ok(())
}

fn is_fact_or_rewrite(formula: Sexp) -> bool {
    match formula.members()[..] {
        [binder, _, body] if binder.text() == "forall" => {
            let parts = body.members();
            matches!(parts[..], [head, _, _] if head.text() == "=")
                || parts.iter().any(|part| part.text() == ":pattern")
        }
        _ => false,
    }
}
