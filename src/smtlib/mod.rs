//! SMT-LIB text, in and out. Nothing here solves.

mod print;
mod quote;
mod sharing;

pub use print::{AsWritten, Naming, Printer, brief, sort_text, term_text};
pub use quote::{quote_string, quote_symbol};
