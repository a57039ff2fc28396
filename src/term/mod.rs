//! Sorts and interned terms behind integer ids. Terms are stored exactly as they are built: nothing
//! here simplifies, so the evaluator sees the assertions as written.

mod build;
mod comprehension;
mod conjuncts;
mod definition;
mod hints;
mod linear;
mod op;
mod signature;
mod sort;
mod store;
mod table;
mod termination;
mod walk;

pub use conjuncts::conjuncts;
pub use definition::Definition;
pub use hints::Order;
pub use linear::Linear;
pub use op::{BvOp, Hint, Op};
pub use signature::{MAX_WIDTH, Mismatch};
pub use sort::{Constructor, Datatype, Field, Size, SortId, SortKind};
pub use store::{Mark, SymbolId, TermId, Terms, TreeLanguage, TreeRule};
pub use table::{Family, OPERATORS};
pub use walk::{Rebuild, deep};

pub type Int = dashu_int::IBig;
pub type Rational = dashu_ratio::RBig;
pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
pub type Set<K> = rustc_hash::FxHashSet<K>;
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
pub type OrderedSet<K> = indexmap::IndexSet<K, rustc_hash::FxBuildHasher>;
