//! SMT-LIB text, in and out. Nothing here solves.
//!
//! In: `source` decodes, `reader` makes S-expressions, and an `Elaborator` resolves their names and
//! checks their sorts. Out: `print`.

mod annotate;
mod apply;
mod array_sets;
mod builtin;
mod closure;
mod datatypes;
mod declare;
mod elaborate;
mod error;
mod expand;
mod foreign;
mod formal;
pub mod limits;
mod list;
mod literal;
mod names;
mod nullable;
mod polymorphic;
mod print;
mod quote;
mod reader;
mod relations;
mod sexp;
mod sharing;
mod sorts;
mod source;
mod spellings;
mod weighted;

pub use elaborate::Elaborator;
pub use error::{Error, ErrorKind, Result, cite, did_you_mean};
pub use formal::{formal_name, operator, read_schema};
pub use names::{Binding, Level, Names};
pub use print::{AsWritten, Naming, Printer, brief, brief_sort, term_text};
pub use quote::{quote_string, quote_symbol};
pub use reader::Reader;
pub use sexp::{Expression, Sexp, Token};
pub use spellings::is_reserved;
