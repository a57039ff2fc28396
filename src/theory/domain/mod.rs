//! Points, regions and shapes, which the forms share.

mod partition;
mod region;
mod shape;

pub use partition::{Added, Anchor, Domain, Domains, Form};
pub use region::{Block, Region, population};
pub use shape::Shape;
