//! The one table of operator names. The reader looks names up in it and the printer looks operators
//! up, so what is printed reads back.

use super::{BvOp, Op, SortId, SortKind, Terms};

/// The kind of collection that a name is for, where one operator serves both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Any,
    Set,
    Bag,
}

use Family::{Any, Bag, Set};

/// Every operator that is written as a plain name.
pub const OPERATORS: &[(&str, Op, Family)] = &[
    ("true", Op::True, Any),
    ("false", Op::False, Any),
    ("not", Op::Not, Any),
    ("and", Op::And, Any),
    ("or", Op::Or, Any),
    ("=>", Op::Implies, Any),
    ("xor", Op::Xor, Any),
    ("=", Op::Eq, Any),
    ("distinct", Op::Distinct, Any),
    ("ite", Op::Ite, Any),
    ("+", Op::Add, Any),
    ("-", Op::Sub, Any),
    ("*", Op::Mul, Any),
    ("div", Op::Div, Any),
    ("mod", Op::Mod, Any),
    ("/", Op::RealDiv, Any),
    ("abs", Op::Abs, Any),
    ("<=", Op::Le, Any),
    ("<", Op::Lt, Any),
    ("to_real", Op::ToReal, Any),
    ("to_int", Op::ToInt, Any),
    ("is_int", Op::IsInt, Any),
    ("select", Op::Select, Any),
    ("store", Op::Store, Any),
    ("const", Op::ConstArray, Any),
    ("eqrange", Op::EqRange, Any),
    ("array.has_sum", Op::HasSum, Any),
    ("array.has_min", Op::HasMin, Any),
    ("array.has_max", Op::HasMax, Any),
    ("array.sum", Op::ArraySum, Any),
    ("array.count", Op::ArrayCount, Any),
    ("array.min", Op::ArrayMin, Any),
    ("array.max", Op::ArrayMax, Any),
    ("array.bagof", Op::ArrayBagOf, Any),
    ("array.indices", Op::ArrayIndices, Any),
    ("array.in_re", Op::InRe, Any),
    ("re.at", Op::ReAt, Any),
    ("re.++", Op::ReConcat, Any),
    ("re.union", Op::ReUnion, Any),
    ("re.inter", Op::ReInter, Any),
    ("re.diff", Op::ReDiff, Any),
    ("re.comp", Op::ReComp, Any),
    ("re.*", Op::ReLoop(0, None), Any),
    ("re.+", Op::ReLoop(1, None), Any),
    ("re.opt", Op::ReLoop(0, Some(1)), Any),
    ("re.eps", Op::ReEps, Any),
    ("re.none", Op::ReNone, Any),
    ("re.allchar", Op::ReAllChar, Any),
    ("re.all", Op::ReAll, Any),
    ("vec.fst", Op::VecFst, Any),
    ("vec.end", Op::VecEnd, Any),
    ("vec.len", Op::VecLen, Any),
    ("vec.get", Op::VecGet, Any),
    ("vec.set", Op::VecSet, Any),
    ("vec.const", Op::VecConst, Any),
    ("vec.of_array", Op::VecOfArray, Any),
    ("vec.slice", Op::VecSlice, Any),
    ("vec.map", Op::VecMap, Any),
    ("vec.bagof", Op::VecBagOf, Any),
    ("vec.sum", Op::VecSum, Any),
    ("set.empty", Op::Empty, Set),
    ("set.singleton", Op::Singleton, Set),
    ("set.member", Op::Member, Set),
    ("set.subset", Op::Subset, Set),
    ("set.card", Op::Card, Set),
    ("set.union", Op::Union, Set),
    ("set.inter", Op::Inter, Set),
    ("set.minus", Op::Minus, Set),
    ("set.is_empty", Op::IsEmpty, Set),
    ("set.is_singleton", Op::IsSingleton, Set),
    ("set.filter", Op::Filter, Set),
    ("set.all", Op::All, Set),
    ("set.some", Op::Some, Set),
    ("set.map", Op::Image, Set),
    ("set.choose", Op::Choose, Set),
    ("set.min", Op::Min, Set),
    ("set.max", Op::Max, Set),
    ("set.universe", Op::Universe, Set),
    ("set.range", Op::Range, Any),
    ("bag.empty", Op::Empty, Bag),
    ("bag", Op::Copies, Any),
    ("bag.count", Op::Count, Bag),
    ("bag.member", Op::Member, Bag),
    ("bag.subbag", Op::Subset, Bag),
    ("bag.card", Op::Card, Bag),
    ("bag.union_max", Op::Union, Bag),
    ("bag.inter_min", Op::Inter, Bag),
    ("bag.difference_subtract", Op::Minus, Bag),
    ("bag.union_disjoint", Op::UnionDisjoint, Bag),
    ("bag.difference_remove", Op::Remove, Bag),
    ("bag.setof", Op::Support, Bag),
    ("bag.from_set", Op::Support, Set),
    ("bag.filter", Op::Filter, Bag),
    ("bag.all", Op::All, Bag),
    ("bag.some", Op::Some, Bag),
    ("bag.map", Op::Image, Bag),
    ("bag.choose", Op::Choose, Bag),
    ("bag.min", Op::Min, Bag),
    ("bag.max", Op::Max, Bag),
    ("bag.inf", Op::Inf, Bag),
    ("bag.sup", Op::Sup, Bag),
    ("ext.bottom", Op::ExtBottom, Any),
    ("ext.top", Op::ExtTop, Any),
    ("int.star-contains", Op::Star, Any),
    ("tree.empty", Op::TreeEmpty, Any),
    ("tree.node", Op::TreeNode, Any),
    ("tree.size", Op::TreeSize, Any),
    ("tree.sum", Op::TreeSum, Any),
    ("tree.count", Op::TreeCount, Any),
    ("tree.bagof", Op::TreeBagOf, Any),
    ("concat", Op::Bv(BvOp::Concat), Any),
    ("bvnot", Op::Bv(BvOp::Not), Any),
    ("bvneg", Op::Bv(BvOp::Neg), Any),
    ("bvand", Op::Bv(BvOp::And), Any),
    ("bvor", Op::Bv(BvOp::Or), Any),
    ("bvxor", Op::Bv(BvOp::Xor), Any),
    ("bvadd", Op::Bv(BvOp::Add), Any),
    ("bvsub", Op::Bv(BvOp::Sub), Any),
    ("bvmul", Op::Bv(BvOp::Mul), Any),
    ("bvudiv", Op::Bv(BvOp::Udiv), Any),
    ("bvurem", Op::Bv(BvOp::Urem), Any),
    ("bvsdiv", Op::Bv(BvOp::Sdiv), Any),
    ("bvsrem", Op::Bv(BvOp::Srem), Any),
    ("bvsmod", Op::Bv(BvOp::Smod), Any),
    ("bvshl", Op::Bv(BvOp::Shl), Any),
    ("bvlshr", Op::Bv(BvOp::Lshr), Any),
    ("bvashr", Op::Bv(BvOp::Ashr), Any),
    ("bvule", Op::Bv(BvOp::Ule), Any),
    ("bvult", Op::Bv(BvOp::Ult), Any),
    ("bvsle", Op::Bv(BvOp::Sle), Any),
    ("bvslt", Op::Bv(BvOp::Slt), Any),
    ("bv2nat", Op::Bv(BvOp::ToNat), Any),
];

impl Family {
    pub fn of(terms: &Terms, sort: SortId) -> Family {
        match terms.kind(sort) {
            SortKind::Set(_) => Set,
            SortKind::Bag(_) => Bag,
            _ => Any,
        }
    }
}

impl Op {
    /// The operator's name for this family, else for any; `None` when it has no plain name.
    pub fn name(self, family: Family) -> Option<&'static str> {
        let mut found = None;
        for &(name, op, listed) in OPERATORS {
            if op == self {
                if listed == family || listed == Any {
                    return Some(name);
                }
                found = found.or(Some(name));
            }
        }
        found
    }
}
