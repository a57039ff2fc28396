//! Symbols and strings as text that reads back as the same symbol or string.

use std::borrow::Cow;
use std::fmt::Write;

const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL \
    par STRING assert echo exit pop push reset";
const COMMAND_PREFIXES: [&str; 6] = ["check-", "declare-", "define-", "get-", "reset-", "set-"];

pub fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(byte, b'~' | b'!' | b'@' | b'$' | b'%' | b'^' | b'&' | b'*' | b'_')
        || matches!(byte, b'-' | b'+' | b'=' | b'<' | b'>' | b'.' | b'?' | b'/')
}

/// The name, between bars when it needs them.
pub fn quote_symbol(name: &str) -> Cow<'_, str> {
    // Some solvers read `-1` as a number.
    let unsigned = name.strip_prefix('-').unwrap_or(name);
    let plain = !name.is_empty()
        && name.bytes().all(is_symbol_byte)
        && !unsigned.starts_with(|c: char| c.is_ascii_digit())
        && !RESERVED.split(' ').any(|word| word == name)
        && !COMMAND_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    if plain { Cow::Borrowed(name) } else { Cow::Owned(format!("|{name}|")) }
}

/// A string literal in printable ASCII.
pub fn quote_string(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' => out.push_str("\"\""),
            ' '..='~' if c != '\\' => out.push(c),
            _ => _ = write!(out, "\\u{{{:x}}}", c as u32),
        }
    }
    out + "\""
}
