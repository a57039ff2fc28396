//! The commands that clients of Z3 send beyond the standard, and where they expect other responses.

use super::{Response, Script, list};
use crate::budget::Reason;
use crate::smtlib::{Error, ErrorKind, Result, Sexp, Token, quote_symbol};

const UNCHECKED: &str = "unchecked: this is the engine's last candidate, and may not be a model";

/// The words by which clients tell Z3's reasons for `unknown` apart.
pub fn reason_as_z3(reason: &Reason) -> &'static str {
    match reason {
        Reason::Timeout => "timeout",
        Reason::Memory => "memout",
        Reason::Cancelled => "canceled",
        Reason::Resources => "max. resource limit exceeded",
        _ => "(incomplete quantifiers)",
    }
}

impl Script<'_> {
    /// `None` leaves the command to the standard.
    pub(super) fn client_command(&mut self, head: Sexp, args: &[Sexp]) -> Option<Result<Response>> {
        Some(match (head.text(), args) {
            ("set-logic", [name]) => name.symbol().map(|name| {
                self.solver.triggers.tuning.logic = Some(name.to_owned());
                Response::Success
            }),
            ("echo", &[text]) if self.imitates_z3 && !self.options.quotes_echo => {
                let bare = text.as_symbol().map(str::to_owned);
                bare.map_or_else(|| text.string(), Ok).map(Response::Text)
            }
            ("labels" | "eval", _) if self.reduction.is_some() => Ok(Response::Success),
            ("labels", []) => self.solver.labels().map(|names| {
                let names = names.iter().map(|name| quote_symbol(name));
                list(["labels".into()].into_iter().chain(names), " ")
            }),
            ("eval", &[term, ref options @ ..])
                if options.first().is_none_or(|key| key.token() == Token::Keyword) =>
            {
                self.with_candidate(|script| script.eval(term))
            }
            _ if !self.solver.is_undecided() || self.reduction.is_some() => return None,
            ("get-value", &[terms]) => self.with_candidate(|script| script.get_value(terms)),
            ("get-assignment", []) => self.with_candidate(Script::get_assignment),
            ("get-model", []) => self.with_candidate(|script| {
                let model = script.solver.model_text()?;
                Ok(Response::Text(model.replacen('\n', &format!("\n  ; {UNCHECKED}\n"), 1)))
            }),
            _ => return None,
        })
    }

    /// Remembers a command that Z3 would have taken. Its clients miss the error, and would take a model
    /// of the other assertions for a counterexample.
    pub(super) fn note_refusal(&mut self, command: Sexp, error: &Error) {
        let stack = &mut self.solver.stack;
        let (depth, members) = (stack.depth(), command.members());
        let is_our_lack = matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Limit)
            || stack.lacks_declaration.is_some();
        match members.first().map(|head| head.text()).filter(|_| is_our_lack) {
            Some("assert") => _ = stack.lacks_assertion.get_or_insert(depth),
            Some(name) if name.starts_with("declare-") || name.starts_with("define-") => {
                stack.lacks_declaration.get_or_insert(depth);
            }
            _ => {}
        }
    }

    /// Responds from the model, or after `unknown` from the engine's candidate.
    fn with_candidate(
        &mut self,
        respond: impl FnOnce(&mut Self) -> Result<Response>,
    ) -> Result<Response> {
        if !self.solver.is_undecided() {
            return respond(self);
        }
        let withheld = self.solver.offer_candidate()?;
        let response = respond(self);
        self.solver.withdraw_candidate(withheld);
        // Some clients of Z3 read warnings and responses from one stream.
        if response.is_ok() && !self.imitates_z3 {
            self.warn(UNCHECKED);
        }
        response
    }

    fn eval(&mut self, sexp: Sexp) -> Result<Response> {
        let (term, mut text) = (self.terms_to_evaluate(&[sexp])?[0], String::new());
        let value = self.solver.value_as_term(term)?;
        self.solver.print(value, &mut text).and(Ok(Response::Text(text)))
    }
}
