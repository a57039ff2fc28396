//! Scripts that were written for Z3. Their quantifiers have triggers, which say how they are meant to be
//! used, so the engine gets them as they stand and we lower nothing that we will not decide. Our own
//! theories come in where the engine gives up on collections, and for a bounded time.

mod algebra;
mod classes;
mod facts;
mod induction;
mod instances;
mod labels;
mod live;
mod loose;
mod normal;
mod prelude;
mod refute;
mod relevance;
mod script;
mod traits;
mod transcribe;

pub use labels::explanation;
pub use prelude::{Prelude, SortFamily};
pub use refute::Refuter;
pub use script::{Script, Triggers};
pub use traits::Traits;
