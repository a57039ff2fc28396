//! Constructors that simplify. They are methods of `Terms`, and each gives a term that equals the one
//! asked for in every model.

mod build;
mod linear;
mod quantifier;
mod shift;

pub use linear::Guard;
pub use quantifier::extend_each;
pub use shift::Shift;
