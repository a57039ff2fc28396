//! SMT-LIB scripts over a `Solver`: commands in, responses out, one at a time.

mod clients;
mod commands;
mod foreign;
mod horn;
mod models;
mod objectives;
mod options;
mod prelude;
mod proofs;
mod reduce;
mod text;

use std::fs::File;
use std::io::{self, Read, Write};

pub use reduce::Reduction;

use crate::smtlib::{Reader, Result};
use crate::solver::{Answer, Solver};

/// What a command has to say.
enum Response {
    Success,
    Text(String),
    Answer(Answer),
    /// The answer about the clauses of a query, whose own is the opposite, and whether to show why.
    Reached(Answer, bool),
    Nothing,
}

/// Where `:regular-output-channel` or `:diagnostic-output-channel` points.
enum Channel {
    Output,
    Diagnostics,
    File(File),
}

/// Runs an SMT-LIB script on a solver, one command for each step of the iterator.
///
/// A step reads no further than its command's closing parenthesis, then writes and flushes the
/// response, which for a failed command is `(error "...")`. It yields the answer if the command was
/// a check. After an error the solver is unchanged, and the caller chooses whether to go on.
pub struct Script<'a> {
    solver: &'a mut Solver,
    reader: Reader<'a>,
    output: Box<dyn Write + 'a>,
    diagnostics: Box<dyn Write + 'a>,
    options: options::Options,
    /// Commands that set options, to be run again after each `reset`.
    presets: Vec<String>,
    imitates_z3: bool,
    show_models: bool,
    reduction: Option<Reduction>,
    proofs: proofs::Proofs<'a>,
    /// How many reductions have been printed.
    reductions: usize,
    /// The assumptions of the last check, as written.
    assumptions: Vec<String>,
    /// The answer of the last check.
    answer: Option<Answer>,
    started: bool,
    ended: bool,
}

impl<'a> Script<'a> {
    /// A script that reads `input` and responds on `output`. Warnings go to `diagnostics`.
    pub fn new(
        solver: &'a mut Solver,
        input: impl Read + 'a,
        output: impl Write + 'a,
        diagnostics: impl Write + 'a,
    ) -> Script<'a> {
        Script {
            options: options::Options::new(solver),
            solver,
            reader: Reader::new(input),
            output: Box::new(output),
            diagnostics: Box::new(diagnostics),
            presets: Vec::new(),
            imitates_z3: false,
            show_models: false,
            reduction: None,
            proofs: proofs::Proofs::default(),
            reductions: 0,
            assumptions: Vec::new(),
            answer: None,
            started: false,
            ended: false,
        }
    }

    /// Follows each `sat` with the model, in the notation of [`Solver::describe_model`], and each
    /// `unknown` with its reason.
    pub fn show_models(&mut self, show: bool) {
        self.show_models = show;
    }

    /// Responds to each check with a reduced script in place of an answer, and to nothing else.
    pub fn reduce_to(&mut self, reduction: Option<Reduction>) {
        self.reduction = reduction;
    }

    /// Responds as Z3 does where that differs from the standard: with its name and version, its words
    /// for the reasons of `unknown`, a bare `echo`, and `(Set E)` for `(Array E Bool)`.
    pub fn imitate_z3(&mut self, imitate: bool) {
        self.imitates_z3 = imitate;
        self.solver.names.sets_are_arrays = imitate;
    }

    /// Sets an option as `(set-option :name value)` would, now and after each `reset`. Returns whether
    /// the option is known.
    pub fn preset(&mut self, name: &str, value: &str) -> Result<bool> {
        let command = format!("(set-option :{name} {value})");
        let is_known = matches!(self.execute(Reader::only(&command)?.root())?, Response::Success);
        self.presets.extend(is_known.then_some(command));
        // A caller's limit says nothing of what the script expects.
        self.solver.triggers.haste = (None, None);
        Ok(is_known)
    }

    /// The solver, as the commands so far have left it.
    pub fn solver(&mut self) -> &mut Solver {
        self.solver
    }

    fn write(&mut self, is_warning: bool, text: &str) -> io::Result<()> {
        let options = &mut self.options;
        let sink: &mut dyn Write =
            match if is_warning { &mut options.diagnostic } else { &mut options.regular } {
                Channel::Output => &mut self.output,
                Channel::Diagnostics => &mut self.diagnostics,
                Channel::File(file) => file,
            };
        sink.write_all(format!("{text}\n").as_bytes())?;
        sink.flush()
    }

    fn solves(&self) -> bool {
        self.reduction.is_none() && !self.proofs.are_checked()
    }

    fn warn(&mut self, text: &str) {
        // As a comment, since a client may have sent diagnostics to the channel that it parses.
        _ = self.write(true, &format!("; warning: {}", one_line(text)));
    }

    fn step(&mut self) -> Result<Option<Answer>> {
        let Some(command) = self.reader.read()? else {
            self.ended = true;
            return self.miss_no_proof().map(|()| None);
        };
        // A client that asked for `success` also waits for one after `reset`, which turns it off.
        let confirming = self.options.print_success;
        let was_confirming = confirming && command.root().members().iter().any(|m| m.is("reset"));
        let response = self.execute(command.root());
        if let (Err(error), true) = (&response, self.imitates_z3) {
            self.note_refusal(command.root(), error);
        }
        match response.map_err(|error| command.locate(error))? {
            Response::Success | Response::Text(_) if !self.solves() => {}
            Response::Success if self.options.print_success || was_confirming => {
                self.write(false, "success")?;
            }
            Response::Success | Response::Nothing => {}
            Response::Text(text) => self.write(false, &text)?,
            Response::Answer(answer) => {
                return self.report(&answer, answer.clone(), self.show_models);
            }
            Response::Reached(answer, is_shown) => {
                let said = match &answer {
                    Answer::Sat => Answer::Unsat,
                    Answer::Unsat => Answer::Sat,
                    unknown => unknown.clone(),
                };
                return self.report(&answer, said, is_shown || self.show_models);
            }
        }
        Ok(None)
    }

    /// `answer` is about the assertions, and `said` what the command responds with.
    fn report(&mut self, answer: &Answer, said: Answer, is_shown: bool) -> Result<Option<Answer>> {
        self.warn_of_idle_prelude()?;
        self.write(false, &said.to_string())?;
        let status = self.options.status.take();
        match (&said, status) {
            (Answer::Unknown(reason), _) if is_shown => {
                self.write(false, &format!("; {}", one_line(&self.why_unknown(reason))))?;
            }
            (Answer::Unknown(reason @ crate::Reason::Engine(_)), _) if !self.imitates_z3 => {
                self.warn(&reason.to_string())
            }
            (Answer::Sat | Answer::Unsat, Some(status)) if status != said => {
                self.warn(&format!("the answer is {said}, but :status says {status}"));
            }
            _ => {}
        }
        match is_shown.then(|| self.evidence(answer)).flatten() {
            Some(Ok(text)) if !text.is_empty() => self.write(false, text.trim_end())?,
            Some(Err(error)) => self.warn(error.message()),
            _ => {}
        }
        if *answer == Answer::Unsat && self.solves() {
            self.write_proof()?;
        }
        Ok(Some(said))
    }
}

impl Iterator for Script<'_> {
    type Item = Result<Option<Answer>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        if !std::mem::replace(&mut self.started, true) && self.reduction.is_none() {
            self.solver.core.engines.warm_up();
        }
        let step = self.step();
        if let Err(error) = &step {
            let line = format!("(error {})", string(&one_line(&error.to_string())));
            self.ended |= self.write(false, &line).is_err();
        }
        Some(step)
    }
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A string in a response. Only the theory of strings has `\u` escapes, so there are none here.
fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn list(items: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> Response {
    let mut text = String::from('(');
    for (position, item) in items.into_iter().enumerate() {
        text.push_str(if position == 0 { "" } else { separator });
        text.push_str(item.as_ref());
    }
    Response::Text(text + ")")
}
