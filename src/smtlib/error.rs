//! One error type for text and for the API: what went wrong, where, and what might mend it.

use std::fmt;
use std::ops::Range;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not well formed.
    Syntax,
    /// A name is unknown, ambiguous or declared twice.
    Name,
    /// An argument has the wrong sort, or there are too few or too many.
    Sort,
    /// The input uses a known feature that Satchel lacks.
    Unsupported,
    /// A stated limit was passed.
    Limit,
    /// The request does not fit the solver's state, such as a value asked for after `unsat`.
    State,
    /// Reading or writing failed.
    Io,
    /// A step of a proof does not show what it says.
    Proof,
}

/// A refused command or call. The solver is as it was before.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    /// The argument at fault, until the caller that has its text turns that into `span`.
    argument: Option<usize>,
    /// Bytes of the command's text.
    span: Option<Range<usize>>,
    position: Option<(usize, usize)>,
    excerpt: Option<String>,
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// A likely remedy.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Line and column in the text that was read, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }

    /// Two lines: the source at fault, and its underlining.
    pub fn excerpt(&self) -> Option<&str> {
        self.0.excerpt.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let (hint, argument, span, position, excerpt) = Default::default();
        let message = message.into();
        Error(Box::new(Details { kind, message, hint, argument, span, position, excerpt }))
    }

    pub(crate) fn unsupported(what: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Unsupported, format!("unsupported: {what}"))
    }

    pub(crate) fn limit(most: impl fmt::Display, of: &str) -> Error {
        Error::new(ErrorKind::Limit, format!("limit: more than {most} {of}"))
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<Option<String>>) -> Error {
        self.0.hint = hint.into();
        self
    }

    pub(crate) fn in_argument(mut self, position: usize) -> Error {
        self.0.argument = Some(position);
        self
    }

    pub(crate) fn argument(&self) -> Option<usize> {
        self.0.argument
    }

    /// Blames these bytes, unless a more precise place is known.
    pub(crate) fn spanning(mut self, span: Range<usize>) -> Error {
        self.0.span.get_or_insert(span);
        self
    }

    /// Forgets a place that lies in another text than the command's.
    pub(crate) fn unplaced(mut self) -> Error {
        (self.0.span, self.0.argument) = (None, None);
        self
    }

    /// Turns the span into a position, given the command's text and where that starts.
    pub(crate) fn locate(mut self, text: &str, (line, column): (usize, usize)) -> Error {
        const CONTEXT: usize = 60;
        let span = self.0.span.clone().unwrap_or(0..text.len());
        let (before, after) = text.split_at_checked(span.start).unwrap_or(("", text));
        let left = before.rsplit('\n').next().unwrap_or_default();
        let (lines, offset) = (before.matches('\n').count(), left.chars().count());
        self.0.position = Some((line + lines, offset + if lines == 0 { column } else { 1 }));

        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let left: String = left.chars().skip(offset.saturating_sub(CONTEXT)).map(shown).collect();
        let right = || after.char_indices().take_while(|&(_, c)| c != '\n').take(CONTEXT);
        let marks = right().filter(|&(at, _)| at < span.len()).count().max(1);
        let right: String = right().map(|(_, c)| shown(c)).collect();
        let indent = " ".repeat(offset.min(CONTEXT));
        self.0.excerpt = Some(format!("{left}{right}\n{indent}{}", "^".repeat(marks)));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some((line, column)) = self.0.position {
            write!(f, "line {line} column {column}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::new(ErrorKind::Io, error.to_string())
    }
}

/// Source text for a message: in backticks, and cut short.
pub fn cite(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// A hint that names the candidate closest to a misspelled name, if one is close.
pub fn did_you_mean<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    let allowed = name.len().div_ceil(4).min(3);
    let near = candidates.filter(|other| other.len().abs_diff(name.len()) <= allowed);
    let lower = Some(name.to_lowercase()).filter(|name| (2..=64).contains(&name.len()))?;
    let scored = near.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    let (_, best) = scored.min().filter(|&(distance, _)| distance <= allowed)?;
    Some(format!("did you mean `{best}`?"))
}
