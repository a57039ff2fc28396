//! The public API, scopes, limits and the refinement loop.

mod core;
