//! `set-option`, `get-option` and `get-info`.

use std::fmt::Write;
use std::fs::File;
use std::time::Duration;

use super::clients::reason_as_z3;
use super::{Channel, Response, Script, foreign, one_line, string};
use crate::budget::Reason;
use crate::engine::{Tuning, linked_version};
use crate::smtlib::{ErrorKind, Reader, Result, Sexp, Token, cite};
use crate::solver::{Answer, Solver};
use crate::term::Map;

/// Options that ask for what is always on, with their values at the start.
const INERT: &[(&str, &str)] = &[
    (":produce-models", "true"),
    (":produce-assignments", "true"),
    (":produce-proofs", "false"),
    (":produce-unsat-assumptions", "true"),
    (":incremental", "true"),
    (":verbosity", "0"),
];

pub struct Options {
    pub print_success: bool,
    pub produce_unsat_cores: bool,
    pub produce_assertions: bool,
    /// Whether Z3 has been asked to keep to the standard.
    pub quotes_echo: bool,
    pub regular: Channel,
    pub diagnostic: Channel,
    /// What `:status` expects of the next check.
    pub status: Option<Answer>,
    /// The values that the script has given, as written.
    written: Map<String, String>,
    /// The solver's timeout, seed and resource limit before the script, which `reset` brings back.
    before: (Option<Duration>, u32, Option<u64>),
}

impl Options {
    pub fn new(solver: &Solver) -> Options {
        Options {
            print_success: false,
            produce_unsat_cores: false,
            produce_assertions: false,
            quotes_echo: false,
            regular: Channel::Output,
            diagnostic: Channel::Diagnostics,
            status: None,
            written: Map::default(),
            before: (solver.timeout, solver.core.engines.seed, solver.resource_limit),
        }
    }
}

pub fn status(value: Sexp) -> Option<Answer> {
    match value.text().trim_matches('"') {
        "sat" => Some(Answer::Sat),
        "unsat" => Some(Answer::Unsat),
        _ => None,
    }
}

fn switch(value: Sexp) -> Result<bool> {
    value.text().parse().map_err(|_| value.expected("`true` or `false`"))
}

fn channel(value: Sexp) -> Result<Channel> {
    match value.string()?.as_str() {
        "stdout" => Ok(Channel::Output),
        "stderr" => Ok(Channel::Diagnostics),
        path => match File::options().append(true).create(true).open(path) {
            Ok(file) => Ok(Channel::File(file)),
            Err(why) => {
                Err(value.error(ErrorKind::Io, format!("cannot open {}: {why}", cite(path))))
            }
        },
    }
}

fn unsupported() -> Response {
    Response::Text("unsupported".to_owned())
}

/// The standard name of an option that Z3 or cvc5 spells otherwise.
fn standard(key: &str) -> &str {
    match foreign::normalised(key).as_str() {
        "global_decls" => ":global-declarations",
        "interactive_mode" => ":produce-assertions",
        "unsat_core" => ":produce-unsat-cores",
        "seed" | "random_seed" | "smt.random_seed" => ":random-seed",
        "timeout" | "tlimit_per" | "soft_timeout" => ":timeout",
        "rlimit" | "rlimit_per" | "reproducible_resource_limit" => ":rlimit",
        "smtlib2_compliant" => ":smtlib2_compliant",
        _ => key,
    }
}

/// A limit, where 0 is none.
fn limit(value: Sexp, of: &str) -> Result<Option<u64>> {
    match value.token() {
        Token::Numeral => Ok(value.text().parse().ok().filter(|&count| count > 0)),
        _ => Err(value.expected(&format!("a number of {of}"))),
    }
}

impl Script<'_> {
    pub(super) fn reset(&mut self) {
        self.solver.reset();
        self.solver.set_timeout(self.options.before.0);
        self.solver.set_seed(self.options.before.1);
        self.solver.set_resource_limit(self.options.before.2);
        self.options = Options::new(self.solver);
        self.answer = None;
        self.imitate_z3(self.imitates_z3);
        let tuning = &mut self.solver.triggers.tuning;
        // Z3 keeps its parameters over a reset.
        *tuning = if self.imitates_z3 { tuning.without_logic() } else { Tuning::default() };
        for command in self.presets.clone() {
            // Each has succeeded before.
            _ = Reader::only(&command).and_then(|command| self.execute(command.root()));
        }
        self.solver.triggers.haste = (None, None);
    }

    pub(super) fn set_option(&mut self, key: Sexp, value: Sexp) -> Result<Response> {
        let name = standard(key.text());
        match name {
            ":print-success" => self.options.print_success = switch(value)?,
            ":produce-unsat-cores" => self.options.produce_unsat_cores = switch(value)?,
            ":produce-assertions" => self.options.produce_assertions = switch(value)?,
            ":regular-output-channel" => self.options.regular = channel(value)?,
            ":diagnostic-output-channel" => self.options.diagnostic = channel(value)?,
            ":random-seed" => self.solver.set_seed(value.number()?),
            ":global-declarations" => {
                let global = switch(value)?;
                if global != self.solver.stack.global && self.solver.stack.depth() > 0 {
                    let message = "`:global-declarations` cannot change inside a `push`";
                    return Err(key.error(ErrorKind::State, message));
                }
                self.solver.stack.global = global;
                self.solver.keep();
            }
            ":timeout" => {
                let timeout = limit(value, "milliseconds")?.map(Duration::from_millis);
                self.solver.triggers.haste.1 = timeout;
                // The script may shorten the caller's limit, but not lift it.
                self.solver.set_timeout(timeout.into_iter().chain(self.options.before.0).min());
            }
            ":rlimit" => {
                let units = limit(value, "resource units")?;
                self.solver.triggers.haste.0 = units;
                self.solver
                    .set_resource_limit(units.into_iter().chain(self.options.before.2).min());
            }
            ":smtlib2_compliant" if self.imitates_z3 => {
                self.options.quotes_echo = switch(value)?;
                self.options.print_success |= self.options.quotes_echo;
            }
            ":verbosity" => drop(value.number()?),
            _ if INERT.iter().any(|(known, _)| *known == name) => drop(switch(value)?),
            _ if let Some(parameter) = foreign::of_z3(name) => {
                let text = value.as_symbol().map_or_else(|| value.string(), |word| Ok(word.into()));
                self.solver
                    .triggers
                    .tuning
                    .set(&parameter, &text.unwrap_or_else(|_| value.compact()));
            }
            _ if foreign::is_of_cvc5(name) => {}
            _ => return Ok(unsupported()),
        }
        self.options.written.insert(name.to_owned(), value.compact());
        Ok(Response::Success)
    }

    pub(super) fn get_option(&self, key: &str) -> Response {
        let name = standard(key);
        let written = self.options.written.get(name).map(String::as_str);
        let initial = match name {
            ":timeout" => {
                return Response::Text(
                    self.solver.timeout.map_or(0, |t| t.as_millis()).to_string(),
                );
            }
            ":rlimit" => {
                return Response::Text(self.solver.resource_limit.unwrap_or(0).to_string());
            }
            ":random-seed" => return Response::Text(self.solver.core.engines.seed.to_string()),
            ":global-declarations" => return Response::Text(self.solver.stack.global.to_string()),
            ":print-success" | ":produce-unsat-cores" | ":produce-assertions" => Some("false"),
            ":regular-output-channel" => Some("\"stdout\""),
            ":diagnostic-output-channel" => Some("\"stderr\""),
            _ => INERT.iter().find(|(known, _)| *known == name).map(|(_, value)| *value),
        };
        written.or(initial).map_or_else(unsupported, |value| Response::Text(value.to_owned()))
    }

    pub(super) fn get_info(&self, key: &str) -> Response {
        let value = match (key, &self.answer) {
            (":name", _) if self.imitates_z3 => string("Z3"),
            (":version", _) if self.imitates_z3 => string(&linked_version()),
            (":reason-unknown", Some(Answer::Unknown(reason))) if self.imitates_z3 => {
                string(reason_as_z3(reason))
            }
            (":rlimit", _) => self.solver.resources_used().to_string(),
            (":name", _) => string("Satchel"),
            (":version", _) => string(env!("CARGO_PKG_VERSION")),
            (":authors", _) => string("The Satchel developers"),
            (":error-behavior", _) => "continued-execution".to_owned(),
            (":assertion-stack-levels", _) => self.solver.stack.depth().to_string(),
            (":reason-unknown", Some(Answer::Unknown(reason))) => match reason {
                Reason::Timeout | Reason::Memory | Reason::Resources | Reason::Cancelled
                    if self.solver.findings().is_none() =>
                {
                    reason.to_string()
                }
                _ => string(&one_line(&self.why_unknown(reason))),
            },
            // Clients ask after every check, whatever the answer.
            (":reason-unknown", _) => string(""),
            (":all-statistics", _) => {
                let mut text =
                    format!("(:engine-time {:.6}", self.solver.engine_time().as_secs_f64());
                _ = write!(text, " :rlimit-count {}", self.solver.resources_used());
                for (name, count) in self.solver.statistics() {
                    _ = write!(text, " :{name} {count}");
                }
                return Response::Text(text + ")");
            }
            _ => return unsupported(),
        };
        Response::Text(format!("({key} {value})"))
    }
}
