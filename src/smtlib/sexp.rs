//! One command as an S-expression. The nodes lie flat in one vector, in the order of the text, so
//! neither building nor dropping them recurses.

use std::ops::Range;

use super::error::{Error, ErrorKind, Result, cite};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    List,
    Symbol,
    /// A symbol between bars.
    Quoted,
    Keyword,
    Numeral,
    Decimal,
    Hexadecimal,
    Binary,
    String,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub token: Token,
    pub start: u32,
    pub end: u32,
    /// The index of the first node that is not part of this one.
    pub after: u32,
}

pub struct Expression {
    pub text: String,
    /// Line and column of the first character.
    pub position: (usize, usize),
    pub nodes: Vec<Node>,
}

impl Expression {
    pub fn root(&self) -> Sexp<'_> {
        Sexp { whole: self, index: 0 }
    }

    pub fn locate(&self, error: Error) -> Error {
        error.locate(&self.text, self.position)
    }
}

/// A part of an expression.
#[derive(Clone, Copy)]
pub struct Sexp<'a> {
    whole: &'a Expression,
    index: u32,
}

impl<'a> Sexp<'a> {
    fn node(self) -> Node {
        self.whole.nodes[self.index as usize]
    }

    fn span(self) -> Range<usize> {
        self.node().start as usize..self.node().end as usize
    }

    pub fn token(self) -> Token {
        self.node().token
    }

    pub fn text(self) -> &'a str {
        &self.whole.text[self.span()]
    }

    /// The text without comments, and with single spaces between its parts.
    pub fn compact(self) -> String {
        let (mut out, mut ends) = (String::new(), Vec::new());
        for index in self.index..self.node().after {
            let part = Sexp { index, ..self };
            if !out.is_empty() && !out.ends_with('(') {
                out.push(' ');
            }
            if part.token() == Token::List {
                out.push('(');
                ends.push(part.node().after);
            } else {
                out.push_str(part.text());
            }
            while ends.pop_if(|end| *end == index + 1).is_some() {
                out.push(')');
            }
        }
        out
    }

    /// The members of a list; an atom has none.
    pub fn members(self) -> Vec<Sexp<'a>> {
        let (mut members, mut index) = (Vec::new(), self.index + 1);
        while index < self.node().after {
            members.push(Sexp { index, ..self });
            index = self.whole.nodes[index as usize].after;
        }
        members
    }

    /// Whether this is the reserved word, which bars would make an ordinary symbol.
    pub fn is(self, word: &str) -> bool {
        self.token() == Token::Symbol && self.text() == word
    }

    pub fn as_symbol(self) -> Option<&'a str> {
        let text = self.text();
        match self.token() {
            Token::Symbol => Some(text),
            Token::Quoted => Some(&text[1..text.len() - 1]),
            _ => None,
        }
    }

    pub fn symbol(self) -> Result<&'a str> {
        self.as_symbol().ok_or_else(|| self.expected("a symbol"))
    }

    pub fn list(self, of: &str) -> Result<Vec<Sexp<'a>>> {
        match self.token() {
            Token::List => Ok(self.members()),
            _ => Err(self.expected(of)),
        }
    }

    /// The members of a list that has exactly `N`.
    pub fn parts<const N: usize>(self, form: &str) -> Result<[Sexp<'a>; N]> {
        self.list(form)?.try_into().map_err(|_| self.expected(form))
    }

    pub fn number(self) -> Result<u32> {
        match self.token() {
            Token::Numeral => self.text().parse().ok(),
            _ => None,
        }
        .ok_or_else(|| self.expected("a numeral below 2^32"))
    }

    /// The characters between the quotes; `\u` escapes are left as they are.
    pub fn string(self) -> Result<String> {
        match (self.token(), self.text()) {
            (Token::String, text) => Ok(text[1..text.len() - 1].replace("\"\"", "\"")),
            _ => Err(self.expected("a string")),
        }
    }

    pub fn blame(self, error: Error) -> Error {
        error.spanning(self.span())
    }

    pub fn error(self, kind: ErrorKind, message: impl Into<String>) -> Error {
        self.blame(Error::new(kind, message))
    }

    pub fn expected(self, what: &str) -> Error {
        self.error(ErrorKind::Syntax, format!("expected {what}, found {}", cite(self.text())))
    }
}
