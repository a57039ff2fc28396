//! Every built-in name: the operator table, other tools' spellings of its entries, operators that
//! are shorthand for others, and operators that we know of and lack.

use std::sync::LazyLock;

use crate::term::Family::{Any, Bag, Seq, Set};
use crate::term::{BvOp, Family, Map, OPERATORS, Op};

#[derive(Clone, Copy)]
pub enum Builtin {
    Op(Op, Family),
    /// The operator with its arguments in reverse order.
    Reversed(Op),
    /// The logical or bitwise negation of the operator.
    Negated(Op, Family),
    /// `emptybag`, which needs no `as`.
    EmptyBag,
    Shorthand(Shorthand),
    /// On relations, tables, or with `Family::Any` on one tuple.
    Relational(Relational, Family),
    Nullable(Nullable),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relational {
    Project,
    Transpose,
    Identity,
    /// Joins the last column with the first, and drops both.
    Compose,
    Join,
    JoinImage,
    Group,
    Aggregate,
    Partition,
}

impl Relational {
    pub fn takes_indices(self) -> bool {
        matches!(self, Self::Project | Self::Join | Self::Group | Self::Aggregate)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nullable {
    Null,
    Some,
    Value,
    IsNull,
    IsSome,
    Lift,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shorthand {
    Insert,
    Complement,
    ToSet,
    HasCount,
    HasSize,
    Min,
    Max,
    Tuple,
    Unit,
    TreeIn,
    Bits(Bits),
    Sequence(Sequence),
}

/// The sequence operators that are defined by others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequence {
    At,
    MapIndexed,
    FoldIndexed,
}

/// The bit-vector operators that are defined by others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bits {
    Compare,
    ReduceOr,
    ReduceAnd,
    SignedValue,
    NegationOverflows,
    DivisionOverflows,
    /// Whether the operation overflows when done signed (`true`) or unsigned.
    Overflows(BvOp, bool),
}

const SPELLINGS: &[(&str, Op, Family)] = &[
    ("if", Op::Ite, Any),
    ("implies", Op::Implies, Any),
    ("iff", Op::Eq, Any),
    ("neq", Op::Distinct, Any),
    ("<>", Op::Distinct, Any),
    ("@", Op::Select, Any),
    ("@nth", Op::Nth, Any),
    ("sum", Op::HasSum, Any),
    ("set.in", Op::Member, Set),
    ("set.size", Op::Card, Set),
    ("set.intersect", Op::Inter, Set),
    ("set.difference", Op::Minus, Set),
    ("member", Op::Member, Set),
    ("card", Op::Card, Set),
    ("subset", Op::Subset, Any),
    ("union", Op::Union, Set),
    ("intersection", Op::Inter, Set),
    ("setminus", Op::Minus, Set),
    ("singleton", Op::Singleton, Set),
    ("emptyset", Op::Empty, Set),
    ("univset", Op::Universe, Set),
    ("bag.duplicate_removal", Op::Support, Bag),
    ("bagn", Op::Copies, Any),
    ("bagunion", Op::Union, Bag),
    ("baginter", Op::Inter, Bag),
    ("bagsum", Op::UnionDisjoint, Bag),
    ("bagminus", Op::Minus, Bag),
    ("subseteq", Op::Subset, Any),
    ("in", Op::Member, Any),
    ("bagmin", Op::Inf, Bag),
    ("bagmax", Op::Sup, Bag),
    ("seq.concat", Op::SeqConcat, Seq),
    ("seq.fold_left", Op::SeqFold, Seq),
    ("product", Op::Product, Set),
    ("tclosure", Op::TransitiveClosure, Set),
    ("re.nostr", Op::ReNone, Any),
    ("bv2int", Op::Bv(BvOp::ToNat), Any),
    ("ubv_to_int", Op::Bv(BvOp::ToNat), Any),
];

const fn bits(bits: Bits) -> Builtin {
    Builtin::Shorthand(Shorthand::Bits(bits))
}

const DERIVED: &[(&str, Builtin)] = &[
    (">=", Builtin::Reversed(Op::Le)),
    (">", Builtin::Reversed(Op::Lt)),
    ("bvuge", Builtin::Reversed(Op::Bv(BvOp::Ule))),
    ("bvugt", Builtin::Reversed(Op::Bv(BvOp::Ult))),
    ("bvsge", Builtin::Reversed(Op::Bv(BvOp::Sle))),
    ("bvsgt", Builtin::Reversed(Op::Bv(BvOp::Slt))),
    ("bvnand", Builtin::Negated(Op::Bv(BvOp::And), Any)),
    ("bvnor", Builtin::Negated(Op::Bv(BvOp::Or), Any)),
    ("bvxnor", Builtin::Negated(Op::Bv(BvOp::Xor), Any)),
    ("nsubseteq", Builtin::Negated(Op::Subset, Any)),
    ("ni", Builtin::Negated(Op::Member, Any)),
    ("set.insert", Builtin::Shorthand(Shorthand::Insert)),
    ("insert", Builtin::Shorthand(Shorthand::Insert)),
    ("set.complement", Builtin::Shorthand(Shorthand::Complement)),
    ("complement", Builtin::Shorthand(Shorthand::Complement)),
    ("bag.to_set", Builtin::Shorthand(Shorthand::ToSet)),
    ("emptybag", Builtin::EmptyBag),
    ("inn", Builtin::Shorthand(Shorthand::HasCount)),
    ("min", Builtin::Shorthand(Shorthand::Min)),
    ("max", Builtin::Shorthand(Shorthand::Max)),
    ("tuple", Builtin::Shorthand(Shorthand::Tuple)),
    ("mkTuple", Builtin::Shorthand(Shorthand::Tuple)),
    ("tuple.unit", Builtin::Shorthand(Shorthand::Unit)),
    ("tree.in", Builtin::Shorthand(Shorthand::TreeIn)),
    ("seq.at", Builtin::Shorthand(Shorthand::Sequence(Sequence::At))),
    ("seq.mapi", Builtin::Shorthand(Shorthand::Sequence(Sequence::MapIndexed))),
    ("seq.foldli", Builtin::Shorthand(Shorthand::Sequence(Sequence::FoldIndexed))),
    ("seq.fold_lefti", Builtin::Shorthand(Shorthand::Sequence(Sequence::FoldIndexed))),
    ("set-has-size", Builtin::Shorthand(Shorthand::HasSize)),
    ("tuple.project", Builtin::Relational(Relational::Project, Any)),
    ("tuple_project", Builtin::Relational(Relational::Project, Any)),
    ("rel.project", Builtin::Relational(Relational::Project, Set)),
    ("table.project", Builtin::Relational(Relational::Project, Bag)),
    ("rel.transpose", Builtin::Relational(Relational::Transpose, Set)),
    ("transpose", Builtin::Relational(Relational::Transpose, Set)),
    ("rel.iden", Builtin::Relational(Relational::Identity, Set)),
    ("iden", Builtin::Relational(Relational::Identity, Set)),
    ("rel.join", Builtin::Relational(Relational::Compose, Set)),
    ("join", Builtin::Relational(Relational::Compose, Set)),
    ("rel.table_join", Builtin::Relational(Relational::Join, Set)),
    ("table.join", Builtin::Relational(Relational::Join, Bag)),
    ("rel.join_image", Builtin::Relational(Relational::JoinImage, Set)),
    ("join_image", Builtin::Relational(Relational::JoinImage, Set)),
    ("rel.group", Builtin::Relational(Relational::Group, Set)),
    ("table.group", Builtin::Relational(Relational::Group, Bag)),
    ("rel.aggr", Builtin::Relational(Relational::Aggregate, Set)),
    ("table.aggr", Builtin::Relational(Relational::Aggregate, Bag)),
    ("bag.partition", Builtin::Relational(Relational::Partition, Bag)),
    ("nullable.null", Builtin::Nullable(Nullable::Null)),
    ("nullable.some", Builtin::Nullable(Nullable::Some)),
    ("nullable.val", Builtin::Nullable(Nullable::Value)),
    ("nullable.is_null", Builtin::Nullable(Nullable::IsNull)),
    ("nullable.is_some", Builtin::Nullable(Nullable::IsSome)),
    ("nullable.lift", Builtin::Nullable(Nullable::Lift)),
    ("bvcomp", bits(Bits::Compare)),
    ("bvredor", bits(Bits::ReduceOr)),
    ("bvredand", bits(Bits::ReduceAnd)),
    ("sbv_to_int", bits(Bits::SignedValue)),
    ("bvnego", bits(Bits::NegationOverflows)),
    ("bvsdivo", bits(Bits::DivisionOverflows)),
    ("bvuaddo", bits(Bits::Overflows(BvOp::Add, false))),
    ("bvsaddo", bits(Bits::Overflows(BvOp::Add, true))),
    ("bvusubo", bits(Bits::Overflows(BvOp::Sub, false))),
    ("bvssubo", bits(Bits::Overflows(BvOp::Sub, true))),
    ("bvumulo", bits(Bits::Overflows(BvOp::Mul, false))),
    ("bvsmulo", bits(Bits::Overflows(BvOp::Mul, true))),
];

const LACKING_THEORIES: [&str; 4] = ["str.", "fp.", "ff.", "sep."];
const LACKING: &str = "re.range seq.in.re seq.to.re seq.replace_re seq.replace_re_all default \
    array-ext witness choice sep pto wand fp to_fp to_fp_unsigned NaN +oo -oo +zero -zero char ^ ** \
    rem exp sin cos tan sqrt real.pi iand int.pow2 int.log2";
/// The beginnings of names that other solvers keep for themselves, beyond those above.
const FOREIGN: [&str; 13] = [
    "seq.",
    "rel.",
    "table.",
    "nullable.",
    "set.comprehension",
    "comprehension",
    "RNE",
    "RNA",
    "RTP",
    "RTN",
    "RTZ",
    "roundNearest",
    "roundToward",
];

static BUILTINS: LazyLock<Map<&str, Builtin>> = LazyLock::new(|| {
    let plain = OPERATORS.iter().chain(SPELLINGS);
    let plain = plain.map(|&(name, op, family)| (name, Builtin::Op(op, family)));
    plain.chain(DERIVED.iter().copied()).collect()
});

pub fn builtin(name: &str) -> Option<Builtin> {
    BUILTINS.get(name).copied()
}

pub fn all() -> impl Iterator<Item = &'static str> {
    BUILTINS.keys().copied()
}

pub fn is_lacking(name: &str) -> bool {
    LACKING_THEORIES.iter().any(|prefix| name.starts_with(prefix))
        || LACKING.split(' ').any(|known| known == name)
}

/// Whether some solver may give this name a meaning of its own.
pub fn is_reserved(name: &str) -> bool {
    builtin(name).is_some()
        || is_lacking(name)
        || super::weighted::NAMES.contains(&name)
        || name.starts_with(['@', '.'])
        || FOREIGN.iter().any(|prefix| name.starts_with(prefix))
}
