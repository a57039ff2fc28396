//! Reads one S-expression at a time, and returns at its closing parenthesis. An error is reported
//! at once; the rest of that expression is skipped when the next one is asked for.

use std::io::Read;

use super::error::{Error, ErrorKind, Result, cite};
use super::limits::{COMMAND_BYTES, NESTING, NUMERAL_DIGITS};
use super::quote::is_symbol_byte;
use super::sexp::{Expression, Node, Token};
use super::source::Source;

pub struct Reader<'a> {
    source: Source<'a>,
    text: Vec<u8>,
    nodes: Vec<Node>,
    /// How many lists are open.
    depth: usize,
    /// The byte that will end the string, quoted symbol or comment being read.
    closer: Option<u8>,
}

fn is_space(byte: u8) -> bool {
    // Old DOS editors end a file with 0x1A.
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1A)
}

fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

impl<'a> Reader<'a> {
    pub fn new(input: impl Read + 'a) -> Reader<'a> {
        let source = Source::new(input);
        Reader { source, text: Vec::new(), nodes: Vec::new(), depth: 0, closer: None }
    }

    /// The one expression that makes up `text`.
    pub fn only(text: &str) -> Result<Expression> {
        let mut reader = Reader::new(text.as_bytes());
        let first = reader.read()?.ok_or_else(|| syntax("expected an expression, found none"))?;
        match reader.read()? {
            Some(second) => Err(second.locate(second.root().expected("the end of the text"))),
            None => Ok(first),
        }
    }

    /// The next expression, or `None` at the end of the input.
    pub fn read(&mut self) -> Result<Option<Expression>> {
        self.skip();
        // Room for a typical command.
        self.text.reserve(256);
        self.nodes.reserve(48);
        let position = self.source.position;
        let scanned = self.source.peek().map(|_| self.scan());
        if let Some(failure) = self.source.failure.take() {
            return Err(failure.into());
        }
        let text = String::from_utf8(std::mem::take(&mut self.text))
            .unwrap_or_else(|cut| String::from_utf8_lossy(cut.as_bytes()).into_owned());
        let expression = Expression { text, position, nodes: std::mem::take(&mut self.nodes) };
        match scanned {
            Some(Err(error)) => Err(expression.locate(error)),
            Some(Ok(())) => Ok(Some(expression)),
            None => Ok(None),
        }
    }

    /// Passes over space, comments and whatever is left of a refused expression.
    fn skip(&mut self) {
        while let Some(byte) = self.source.peek() {
            match (self.closer, byte) {
                (Some(closer), _) => self.closer = Some(closer).filter(|_| byte != closer),
                (_, b';') => self.closer = Some(b'\n'),
                _ if self.depth == 0 && !is_space(byte) => return,
                (_, b'"' | b'|') => self.closer = Some(byte),
                (_, b'(') => self.depth += 1,
                (_, b')') => self.depth -= 1,
                _ => {}
            }
            self.source.take();
        }
    }

    fn keep(&mut self, byte: u8) -> Result<()> {
        if self.text.len() >= COMMAND_BYTES {
            return Err(Error::limit(COMMAND_BYTES, "bytes in one command"));
        }
        self.source.take();
        self.text.push(byte);
        Ok(())
    }

    fn scan(&mut self) -> Result<()> {
        let mut open: Vec<usize> = Vec::new();
        while let Some(byte) = self.source.peek() {
            let start = self.text.len();
            self.keep(byte)?;
            let token = match byte {
                b'(' => {
                    self.depth += 1;
                    open.push(self.nodes.len());
                    (self.depth <= NESTING)
                        .then_some(Token::List)
                        .ok_or_else(|| Error::limit(NESTING, "nested parentheses"))
                }
                b')' => {
                    let list = open.pop().ok_or_else(|| syntax("`)` closes nothing"))?;
                    self.nodes[list].end = self.text.len() as u32;
                    self.nodes[list].after = self.nodes.len() as u32;
                    self.depth -= 1;
                    match self.depth {
                        0 => return Ok(()),
                        _ => continue,
                    }
                }
                b';' => {
                    self.delimited(b'\n')?;
                    continue;
                }
                _ if is_space(byte) => continue,
                b'"' => self.string(),
                b'|' => self.closed_by(b'|', "quoted symbol").and(Ok(Token::Quoted)),
                _ => self.word(start),
            };
            let token = token.map_err(|error| error.spanning(start..self.text.len()))?;
            let (end, after) = (self.text.len() as u32, self.nodes.len() as u32 + 1);
            self.nodes.push(Node { token, start: start as u32, end, after });
            if self.depth == 0 {
                return Ok(());
            }
        }
        let message = format!("the input ends with {} `)` missing from this command", open.len());
        Err(syntax(message).spanning(0..1))
    }

    /// Reads through `closer`, and says whether there was one.
    fn delimited(&mut self, closer: u8) -> Result<bool> {
        let start = self.text.len();
        self.closer = Some(closer);
        while let Some(byte) = self.closer.and_then(|_| self.source.peek()) {
            self.keep(byte)?;
            self.closer.take_if(|_| byte == closer);
        }
        self.mend(start);
        Ok(self.closer.is_none())
    }

    /// Takes the text from `start` on as Latin-1 if it is not UTF-8.
    fn mend(&mut self, start: usize) {
        if std::str::from_utf8(&self.text[start..]).is_err() {
            let mended: String = self.text.drain(start..).map(char::from).collect();
            self.text.extend_from_slice(mended.as_bytes());
        }
    }

    fn closed_by(&mut self, closer: u8, what: &str) -> Result<()> {
        match self.delimited(closer)? {
            true => Ok(()),
            false => Err(syntax(format!("the input ends inside this {what}"))),
        }
    }

    fn string(&mut self) -> Result<Token> {
        self.closed_by(b'"', "string")?;
        while self.source.peek() == Some(b'"') {
            self.keep(b'"')?;
            self.closed_by(b'"', "string")?;
        }
        Ok(Token::String)
    }

    fn word(&mut self, start: usize) -> Result<Token> {
        let ends = |byte| is_space(byte) || matches!(byte, b'(' | b')' | b';' | b'"' | b'|');
        // Binary input has no spaces to stop at.
        while let Some(byte) = self.source.peek().filter(|&byte| !ends(byte)) {
            self.keep(byte)?;
            if byte.is_ascii_control() {
                break;
            }
        }
        let word = &self.text[start..];
        let all = |bytes: &[u8], test: fn(&u8) -> bool| !bytes.is_empty() && bytes.iter().all(test);
        let token = match word {
            [b'#', b'x', digits @ ..] if all(digits, u8::is_ascii_hexdigit) => Token::Hexadecimal,
            [b'#', b'b', digits @ ..] if all(digits, |b| matches!(b, b'0' | b'1')) => Token::Binary,
            [b':', name @ ..] if all(name, |&byte| is_symbol_byte(byte)) => Token::Keyword,
            [b'0'..=b'9', ..] if word.len() > NUMERAL_DIGITS => {
                return Err(Error::limit(NUMERAL_DIGITS, "digits in a numeral"));
            }
            [b'0'..=b'9', ..] => match word.iter().position(|byte| !byte.is_ascii_digit()) {
                None => Token::Numeral,
                Some(at) if word[at] == b'.' && word[at + 1..].iter().all(u8::is_ascii_digit) => {
                    Token::Decimal
                }
                Some(at) if word[at] == b'/' && all(&word[at + 1..], u8::is_ascii_digit) => {
                    Token::Decimal
                }
                Some(_) => return Err(self.malformed(start)),
            },
            _ if all(word, |&byte| is_symbol_byte(byte)) => Token::Symbol,
            _ => return Err(self.malformed(start)),
        };
        Ok(token)
    }

    fn malformed(&mut self, start: usize) -> Error {
        self.mend(start);
        let word = String::from_utf8_lossy(&self.text[start..]);
        let is_foreign = |&(at, c): &(usize, char)| {
            !(c.is_ascii() && is_symbol_byte(c as u8) || at == 0 && c == '#')
        };
        let Some((at, c)) = word.char_indices().find(is_foreign) else {
            return syntax(format!("malformed number {}", cite(&word)));
        };
        let (name, remedy) = match c {
            '\u{A0}' | '\u{2007}' | '\u{202F}' => ("non-breaking space", "use a plain space"),
            '\u{2018}' | '\u{2019}' | '\u{201C}'..='\u{201E}' | '\u{91}'..='\u{94}' => {
                ("curly quote", "use a straight `\"`")
            }
            '\u{2010}'..='\u{2015}' | '\u{2212}' => ("typographic dash", "use `-`"),
            '\u{200B}'..='\u{200F}' | '\u{2060}' => ("zero-width character", "delete it"),
            '\u{FEFF}' => ("byte-order mark", "only the start of a file may have one"),
            _ if c.is_whitespace() => ("typographic space", "use a plain space"),
            _ if c.is_control() => ("control character", "is this a text file?"),
            _ => ("character", "a symbol with this character goes between bars, as in `|a b|`"),
        };
        let shown = if name == "character" { format!(" `{c}`") } else { String::new() };
        syntax(format!("unexpected {name}{shown} (U+{:04X})", c as u32))
            .with_hint(remedy.to_owned())
            .spanning(start + at..start + at + c.len_utf8())
    }
}
