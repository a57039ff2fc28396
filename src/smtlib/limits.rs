//! The stated limits on input and output. Below them, reading takes linear time and memory.

/// Open parentheses at once.
pub const NESTING: usize = 1_000_000;
/// Bytes in one command. A script may have any number of commands.
pub const COMMAND_BYTES: usize = 256 << 20;
/// Sorts within sorts. Solving is far from linear in this depth.
pub const SORT_NESTING: u32 = 1000;
/// Enough for the widest bit-vector. Z3 takes quadratic time over a numeral, and cannot be stopped.
pub const NUMERAL_DIGITS: usize = 20_000;
/// Parameters and quantified variables in scope at once; `let` does not count.
pub const BOUND_VARIABLES: usize = 4096;
/// Terms and sorts that one command may visit to expand definitions, beyond one for each byte that
/// the definitions took.
pub const EXPANSION: usize = 1_000_000;
/// Instances of parametric datatypes that one command may bring about.
pub const INSTANCES: usize = 10_000;
/// Bytes in one printed model or list of values.
pub const PRINTED_BYTES: usize = 64 << 20;
