//! The last model, kept for the next check. A dialogue mostly adds a little to a large context, so the
//! last model often still fits, or does after a constant or two have changed. Only the assertions that
//! are new, or that mention something changed, are evaluated again.

mod index;
mod mend;
mod moves;

pub use mend::Recall;
