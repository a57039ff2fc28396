//! The operators. Arguments come in the order of the input language unless a comment says otherwise.
//! A function or predicate argument is always a term of array sort, curried when it takes several
//! arguments. Mixed arithmetic has been coerced with `ToReal` and `ExtFinite`.

use super::SymbolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    True,
    False,
    /// A literal of sort `Int`, a bit-vector literal, or element number `n` of any other sort that
    /// engines treat as opaque. The payload indexes the store's integers.
    Numeral(u32),
    /// A literal of sort `Real`.
    Decimal(u32),
    /// A string literal.
    Text(u32),
    /// A bound variable. Number and sort together identify it.
    Var(u32),
    /// A declared constant or function, applied to all its arguments.
    App(SymbolId),
    /// `[n]`: value number `n` of the result sort, which lets huge values print compactly.
    Nth,

    Not,
    And,
    Or,
    /// Binary, as are `Xor`, `Eq` and the comparisons: chains are conjunctions.
    Implies,
    Xor,
    Eq,
    Distinct,
    Ite,
    /// `[variables..., body]`, as is `Exists`.
    Forall,
    Exists,
    /// `[variable, body]`, of array sort. Also stands for `(_ map f)`.
    Lambda,
    /// `[body, hints...]`: means `body`. Each hint is a `Trigger` or a `Hint`, for the engine.
    Patterns,
    Trigger,
    Hint(Hint),

    Add,
    /// Left-associative, with two or more arguments.
    Sub,
    Neg,
    Mul,
    /// Binary, as are `Mod` and `RealDiv`; unspecified when the divisor is zero.
    Div,
    Mod,
    RealDiv,
    Abs,
    /// On `Int`, `Real`, `ExtInt`, and sets or bags of `Int`. `>=` and `>` swap their arguments.
    Le,
    Lt,
    ToReal,
    ToInt,
    IsInt,

    Bv(BvOp),

    /// Constructor number `n` of the result sort.
    Construct(u32),
    /// Constructor and field numbers; unspecified on another constructor.
    Field(u32, u32),
    Is(u32),

    Select,
    Store,
    ConstArray,
    EqRange,
    HasSum,
    HasMin,
    HasMax,
    ArraySum,
    ArrayCount,
    ArrayMin,
    ArrayMax,
    ArrayBagOf,
    ArrayIndices,
    InRe,

    /// `[p]`, an `(Array Int Bool)` or a `(Set Int)`.
    ReAt,
    ReConcat,
    ReUnion,
    ReInter,
    /// Binary.
    ReDiff,
    ReComp,
    /// At least and at most so many repetitions: also `re.*`, `re.+`, `re.opt` and `re.^`.
    ReLoop(u32, Option<u32>),
    ReEps,
    ReNone,
    ReAllChar,
    ReAll,

    // `VecLen`, `VecGet`, `VecMap`, `VecBagOf` and `VecSum` also serve sequences, which are vectors
    // that start at 0.
    VecFst,
    VecEnd,
    VecLen,
    VecGet,
    VecSet,
    VecConst,
    VecOfArray,
    VecSlice,
    VecMap,
    VecBagOf,
    VecSum,

    SeqEmpty,
    SeqUnit,
    SeqConcat,
    /// `[s, start, length]`.
    SeqExtract,
    /// `[s, start, cells]`.
    SeqUpdate,
    SeqRev,
    /// `[part, whole]`, as is `SeqSuffix`.
    SeqPrefix,
    SeqSuffix,
    /// `[whole, part]`.
    SeqContains,
    /// `[whole, part, from]`.
    SeqIndexOf,
    SeqLastIndexOf,
    SeqReplace,
    SeqReplaceAll,
    SeqFilter,
    SeqOfArray,
    /// `[f, start, s]`, where `f` takes the result so far and then a cell.
    SeqFold,

    // From here to `Max`, one operator serves sets and bags: a set is a bag with counts 0 and 1.
    Empty,
    /// `[x]`; the result sort tells a set from a bag. `x` may be an `ExtInt` in a `(Bag Int)`.
    Singleton,
    /// `[x, n]`; `x` may be an `ExtInt`, as it may in `Count` and `Member`.
    Copies,
    Count,
    Member,
    Subset,
    Card,
    /// `set.union` and `bag.union_max`. Like the next four, left-associative with two or more arguments.
    Union,
    Inter,
    /// `set.minus` and `bag.difference_subtract`.
    Minus,
    UnionDisjoint,
    Remove,
    /// `bag.setof`, `bag.from_set` and `bag.to_set`: counts capped at 1, in the result sort.
    Support,
    IsEmpty,
    IsSingleton,
    Filter,
    All,
    Some,
    Image,
    /// `[f, collection]`.
    Sum,
    /// `[f, start, collection]`, where `f` takes an element and then the result so far.
    Fold,
    /// Of two sets or bags of tuples: each pair as one longer tuple, with the counts multiplied.
    Product,
    /// Of a set of pairs.
    TransitiveClosure,
    Choose,
    Min,
    Max,
    Universe,
    Range,
    Inf,
    Sup,
    ExtBottom,
    ExtTop,
    ExtFinite,

    /// `[p, y1, ..., yn]`.
    Star,

    TreeEmpty,
    TreeNode,
    TreeSize,
    TreeSum,
    TreeCount,
    TreeBagOf,
    /// `[tree, guards...]`, with one predicate on labels for each rule of the language.
    TreeIn(u32),

    // The rest are for laws and for lowering. No script can write them.
    /// `[term]`: a kernel term, where an input term is expected.
    Lowered,
    /// `[array, lo, hi]`: as `ArraySum`, but lowered as it stands, with nothing taken out.
    Window,
    /// `[array, i]`: the sum of the cells from 0 up to `i`, or less that of those from `i` up to 0.
    Prefix,
    /// Of an `ExtInt`: -1 for the bottom, 0 for a number and 1 for the top; and that number, if it is one.
    ExtRank,
    ExtNumber,
    /// `[bound, weight, formula, weight, ...]`, for the linked engine: the true formulas weigh at most the bound.
    WeighsAtMost,
    // Kernel forms. Each is `[variable, body]`.
    /// The sum of the body over all values of the variable; meaningful when `Finite`.
    Total,
    /// The body is non-zero at finitely many values.
    Finite,
    /// A value that satisfies the body, which is known to have one.
    Choice,
}

/// The attributes of a quantifier, other than its triggers, that steer the engine's instantiation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Hint {
    /// `[term]`, which must not be chosen as a trigger.
    NoPattern,
    Weight(u32),
    /// The payload indexes the store's texts.
    Id(u32),
}

/// Bit-vector operators with their SMT-LIB meaning. `Concat` and the two-operand ones are binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum BvOp {
    Concat,
    Extract(u32, u32),
    Repeat(u32),
    ZeroExtend(u32),
    SignExtend(u32),
    RotateLeft(u32),
    RotateRight(u32),
    Not,
    Neg,
    And,
    Or,
    Xor,
    Add,
    Sub,
    Mul,
    Udiv,
    Urem,
    Sdiv,
    Srem,
    Smod,
    Shl,
    Lshr,
    Ashr,
    Ule,
    Ult,
    Sle,
    Slt,
    ToNat,
    FromInt(u32),
}

impl Op {
    /// Whether all arguments but the last are variables that the operator binds.
    pub fn binds(self) -> bool {
        matches!(self, Op::Forall | Op::Exists | Op::Lambda | Op::Total | Op::Finite | Op::Choice)
    }

    /// Whether it ranges over many points, so that its value does not follow from its arguments'.
    pub fn is_form(self) -> bool {
        self.binds() || matches!(self, Op::Star | Op::InRe | Op::TreeSum | Op::TreeIn(_))
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Op::True | Op::False | Op::Numeral(_) | Op::Decimal(_) | Op::Text(_))
    }
}
