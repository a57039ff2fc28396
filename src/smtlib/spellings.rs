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

const LACKING_THEORIES: [&str; 7] = ["str.", "fp.", "rel.", "table.", "ff.", "nullable.", "sep."];
const LACKING: &str = "set.comprehension bag.partition tuple.project re.range \
    join product transpose tclosure comprehension default array-ext witness choice sep pto wand \
    fp to_fp to_fp_unsigned RNE RNA RTP RTN RTZ roundNearestTiesToEven \
    roundNearestTiesToAway roundTowardPositive roundTowardNegative roundTowardZero NaN +oo -oo +zero -zero char ^ ** rem exp sin cos \
    tan sqrt real.pi iand int.pow2 int.log2 at-most at-least pble pbge pbeq";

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
    builtin(name).is_some() || is_lacking(name) || name.starts_with(['@', '.'])
}
