//! `set-option`, `get-option` and `get-info`.

use std::fmt::Write;
use std::fs::File;
use std::time::Duration;

use super::{Channel, Response, Script, one_line, string};
use crate::budget::Reason;
use crate::smtlib::{ErrorKind, Result, Sexp, Token, cite};
use crate::solver::{Answer, Solver};
use crate::term::Map;

/// Options that ask for what is always on, with their values at the start.
const INERT: &[(&str, &str)] = &[
    (":produce-models", "true"),
    (":produce-assignments", "true"),
    (":produce-unsat-assumptions", "true"),
    (":incremental", "true"),
    (":verbosity", "0"),
];

/// How other solvers' tuning options begin. No verdict depends on them, so they pass in silence.
const TUNING: &str = ":smt. :sat. :pp. :nnf. :model :rewriter. :auto-config :auto_config :quiet \
    :sets-ex :arrays-exp :fmf- :finite-model-find :dag-thresh :uf-lazy-ll :check-models";

pub struct Options {
    pub print_success: bool,
    pub produce_unsat_cores: bool,
    pub produce_assertions: bool,
    pub regular: Channel,
    pub diagnostic: Channel,
    /// What `:status` expects of the next check.
    pub status: Option<Answer>,
    /// The values that the script has given, as written.
    written: Map<String, String>,
    /// The solver's timeout and seed before the script, which `reset` brings back.
    before: (Option<Duration>, u32),
}

impl Options {
    pub fn new(solver: &Solver) -> Options {
        Options {
            print_success: false,
            produce_unsat_cores: false,
            produce_assertions: false,
            regular: Channel::Output,
            diagnostic: Channel::Diagnostics,
            status: None,
            written: Map::default(),
            before: (solver.timeout, solver.core.engines.seed),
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
    match key {
        ":global-decls" => ":global-declarations",
        ":interactive-mode" => ":produce-assertions",
        ":unsat_core" | ":unsat-core" => ":produce-unsat-cores",
        ":seed" | ":smt.random_seed" | ":smt.random-seed" => ":random-seed",
        ":tlimit-per" => ":timeout",
        _ => key,
    }
}

impl Script<'_> {
    pub(super) fn reset(&mut self) {
        self.solver.reset();
        self.solver.set_timeout(self.options.before.0);
        self.solver.set_seed(self.options.before.1);
        self.options = Options::new(self.solver);
        self.answer = None;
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
            ":timeout" if value.token() == Token::Numeral => {
                let milliseconds = value.text().parse().ok().filter(|&count| count > 0);
                let timeout = milliseconds.map(Duration::from_millis);
                // The script may shorten the caller's limit, but not lift it.
                self.solver.set_timeout(timeout.into_iter().chain(self.options.before.0).min());
            }
            ":timeout" => return Err(value.expected("a number of milliseconds")),
            ":verbosity" => drop(value.number()?),
            ":produce-proofs" if !switch(value)? => {}
            _ if INERT.iter().any(|(known, _)| *known == name) => drop(switch(value)?),
            _ if TUNING.split(' ').any(|prefix| name.starts_with(prefix)) => {}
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
            ":random-seed" => return Response::Text(self.solver.core.engines.seed.to_string()),
            ":global-declarations" => return Response::Text(self.solver.stack.global.to_string()),
            ":print-success" | ":produce-unsat-cores" | ":produce-assertions" => Some("false"),
            ":produce-proofs" => Some("false"),
            ":regular-output-channel" => Some("\"stdout\""),
            ":diagnostic-output-channel" => Some("\"stderr\""),
            _ => INERT.iter().find(|(known, _)| *known == name).map(|(_, value)| *value),
        };
        written.or(initial).map_or_else(unsupported, |value| Response::Text(value.to_owned()))
    }

    pub(super) fn get_info(&self, key: &str) -> Response {
        let value = match (key, &self.answer) {
            (":name", _) => string("Satchel"),
            (":version", _) => string(env!("CARGO_PKG_VERSION")),
            (":authors", _) => string("The Satchel developers"),
            (":error-behavior", _) => "continued-execution".to_owned(),
            (":assertion-stack-levels", _) => self.solver.stack.depth().to_string(),
            (":reason-unknown", Some(Answer::Unknown(reason))) => match reason {
                Reason::Timeout | Reason::Memory | Reason::Cancelled => reason.to_string(),
                _ => string(&one_line(&reason.to_string())),
            },
            // Clients ask after every check, whatever the answer.
            (":reason-unknown", _) => string(""),
            (":all-statistics", _) => {
                let mut text =
                    format!("(:engine-time {:.6}", self.solver.engine_time().as_secs_f64());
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
