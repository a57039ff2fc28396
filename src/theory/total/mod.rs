//! Totals. Without the named points, the totals of a domain are a sum of the summand vectors of
//! anonymous points, which is the star of linear integer arithmetic. The check either writes them as
//! such a sum, which gives the blocks of a model, or learns why that is impossible. Its cost depends
//! on the number of totals, and never on their values or on the number of Venn regions.

mod census;
mod check;
mod hole;
mod inequality;
mod inquiry;
mod lore;
mod transfer;

pub use census::Census;
pub use check::Totals;
pub use transfer::Transfers;
