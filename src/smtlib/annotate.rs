//! `(! term attributes...)`: names, labels, and hints for the engine's instantiation.

use super::elaborate::Elaborator;
use super::error::{ErrorKind, Result};
use super::names::Binding;
use super::sexp::{Sexp, Token};
use crate::term::{Hint, Op, SortId, TermId};

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn annotated(&mut self, sexp: Sexp<'a>, rest: &[Sexp<'a>]) -> Result<TermId> {
        let Some((&term, attributes)) = rest.split_first() else {
            return Err(sexp.expected("`(! term :attribute ...)`"));
        };
        self.patterns.clear();
        let term = self.term(term)?;
        // Annotations may nest.
        let inner = Some(std::mem::take(&mut self.patterns)).filter(|p| p.first() == Some(&term));
        let mut patterns = inner.unwrap_or_else(|| vec![term]);
        let mut attributes = attributes.iter().peekable();
        while let Some(&keyword) = attributes.next() {
            if keyword.token() != Token::Keyword {
                return Err(keyword.expected("an attribute such as `:named`"));
            }
            match (keyword.text(), attributes.next_if(|next| next.token() != Token::Keyword)) {
                (":named", Some(name)) if self.terms.is_closed(term) => {
                    self.introduce(name.symbol()?, Binding::Label(term))
                        .map_err(|error| name.blame(error))?;
                }
                (":named", Some(name)) => {
                    return Err(name.error(ErrorKind::Name, "a named term has a bound variable"));
                }
                (":named", None) => return Err(keyword.expected("a name after `:named`")),
                (key @ (":lblpos" | ":lblneg"), Some(name))
                    if self.terms.is_closed(term) && self.terms.sort(term) == SortId::BOOL =>
                {
                    let name = name.as_symbol().unwrap_or(name.text());
                    self.names.marks.push((name.into(), term, key == ":lblpos"));
                }
                (key, Some(&value)) => patterns.extend(self.hint(key, value)?),
                _ => {}
            }
        }
        if patterns.len() > 1 {
            self.patterns = patterns;
        }
        Ok(term)
    }

    /// `None` for an attribute that is no hint, or that has a value of a form that we do not know.
    fn hint(&mut self, keyword: &str, value: Sexp<'a>) -> Result<Option<TermId>> {
        let (op, args) = match (keyword, value.token()) {
            (":pattern", Token::List) if !value.members().is_empty() => {
                let parts = value.members().into_iter().map(|part| self.term(part));
                (Op::Trigger, parts.collect::<Result<Vec<_>>>()?)
            }
            (":no-pattern", _) => (Op::Hint(Hint::NoPattern), vec![self.term(value)?]),
            (":weight", _) if let Ok(weight) = value.number() => {
                (Op::Hint(Hint::Weight(weight)), Vec::new())
            }
            (":qid", Token::Symbol | Token::Quoted) => {
                (Op::Hint(Hint::Id(self.terms.text_index(value.symbol()?))), Vec::new())
            }
            _ => return Ok(None),
        };
        Ok(Some(self.terms.make(op, &args, SortId::BOOL)))
    }
}
