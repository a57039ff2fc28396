//! The numbers that steer the search, each with its reason. None has a say in whether an answer is
//! right: a bad value costs time, or an answer. Effort is in the engine's resource units, which do not
//! depend on the clock.

macro_rules! table {
    ($($name:ident: $type:ty = $value:expr, $reason:literal;)*) => {
        $(#[doc = $reason] pub const $name: $type = $value;)*
    };
}

// Lowering.
table! {
    WIDEST_FLATTENED: usize = 32, "A wider connective is not copied into its parent, which keeps chains linear.";
    LONGEST_FLATTENED: usize = 48, "A longer sum stays one monomial inside others, which keeps chains linear.";
    SMALL_SORT: usize = 8, "Binders over a sort with at most so many values are written out.";
    MOST_VARIABLES_WRITTEN_OUT: usize = 4, "Writing out is exponential in the variables in scope.";
    MOST_RESHAPINGS: usize = 2000, "Splitting a universal with shared parts can take exponentially many steps.";
    SHORT_RANGE: u32 = 4, "A total over at most so many cells is written out.";
    FEW_LITERALS: usize = 8, "More literals are taken out of a total all at once; one by one is quadratic.";
    LONGEST_STEP: i64 = 3, "Bounds at most so far apart are tied by the summands between them.";
    MOST_READS_OVER_WRITES: usize = 2000, "Writes times reads above which chains of writes are named.";
    SHORT_CHAIN: usize = 8, "Chains of at most so many writes are never worth naming.";
    MOST_WRITES_SKIPPED: usize = 200, "A read is taken past at most so many writes, so that lowering stays linear.";
}
