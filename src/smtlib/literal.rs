//! Numerals, decimals, bit-vectors, strings and the abstract values that models print.

use dashu_int::UBig;

use super::elaborate::Elaborator;
use super::error::{Error, ErrorKind, Result};
use super::limits::NUMERAL_DIGITS;
use super::sexp::{Sexp, Token};
use crate::term::{Int, MAX_WIDTH, Rational, SortId, SortKind, TermId};

fn natural(digits: &str, radix: u32) -> Option<Int> {
    let fits = radix != 10 || digits.len() <= NUMERAL_DIGITS;
    let plain = fits && digits.chars().all(|c| c.is_digit(radix));
    plain.then(|| UBig::from_str_radix(digits, radix).ok().map(Int::from))?
}

/// The character that an escape stands for, and its length, given the text after `\u`.
fn escape(text: &str) -> Option<(u32, usize)> {
    let (digits, length) = match text.strip_prefix('{') {
        Some(rest) => {
            let end = rest.bytes().take(7).position(|byte| byte == b'}')?;
            (&rest[..end], end + 2)
        }
        None => (text.get(..4)?, 4),
    };
    let code = u32::try_from(natural(digits, 16)?).ok()?;
    (code <= 0x2FFFF && digits.len() <= 5).then_some((code, length))
}

fn unescape(text: &str) -> Result<String> {
    let (mut out, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("\\u") {
        out.push_str(before);
        let Some((code, length)) = escape(after) else {
            out.push_str("\\u");
            rest = after;
            continue;
        };
        out.push(char::from_u32(code).ok_or_else(|| Error::unsupported("surrogates in strings"))?);
        rest = &after[length..];
    }
    Ok(out + rest)
}

impl Elaborator<'_, '_> {
    pub(super) fn literal(&mut self, sexp: Sexp) -> Result<TermId> {
        let text = sexp.text();
        match sexp.token() {
            Token::Numeral | Token::Decimal => self.number(text),
            Token::Hexadecimal => self.bit_vector(&text[2..], 16, 4 * (text.len() - 2))?,
            Token::Binary => self.bit_vector(&text[2..], 2, text.len() - 2)?,
            Token::String => Some(self.terms.text(&unescape(&sexp.string()?)?)),
            _ => None,
        }
        .ok_or_else(|| sexp.expected("a term"))
    }

    /// A numeral or a decimal. Z3 also reads `-1` as one, where SMT-LIB sees a symbol, and cvc5 `1/3`.
    pub(super) fn number(&mut self, text: &str) -> Option<TermId> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        if let Some((top, bottom)) = text.split_once('/') {
            let bottom = natural(bottom, 10).filter(|bottom| !bottom.is_zero())?;
            return Some(
                self.terms.decimal(Rational::from_parts_signed(sign * natural(top, 10)?, bottom)),
            );
        }
        Some(match text.split_once('.') {
            None => self.terms.int(sign * natural(text, 10)?),
            Some(("", _)) => return None,
            Some((whole, fraction)) => {
                let top = sign * natural(&[whole, fraction].concat(), 10)?;
                self.terms.decimal(Rational::from_parts(top, UBig::from(10u8).pow(fraction.len())))
            }
        })
    }

    pub(super) fn bit_vector_sort(&mut self, width: usize) -> Result<SortId> {
        match u32::try_from(width) {
            Ok(0) => Err(Error::new(ErrorKind::Sort, "a bit-vector has at least one bit")),
            Ok(width @ ..=MAX_WIDTH) => Ok(self.terms.intern_sort(SortKind::BitVec(width))),
            _ => Err(Error::limit(MAX_WIDTH, "bits in a bit-vector")),
        }
    }

    pub(super) fn bit_vector(
        &mut self,
        digits: &str,
        radix: u32,
        width: usize,
    ) -> Result<Option<TermId>> {
        let sort = self.bit_vector_sort(width)?;
        let value = natural(digits, radix).map(|value| value % (Int::ONE << width));
        Ok(value.map(|value| self.terms.numeral(value, sort)))
    }

    /// `@U_3` at the declared sort `U`.
    pub(super) fn abstract_value(&mut self, name: &str, sort: SortId) -> Option<TermId> {
        let SortKind::Declared(index) = self.terms.kind(sort) else { return None };
        let (prefix, number) = name.strip_prefix('@')?.rsplit_once('_')?;
        let number = natural(number, 10).filter(|_| prefix == self.terms.sort_name(index))?;
        Some(self.terms.numeral(number, sort))
    }
}
