//! What a term asks of Z3: which kind of solver, how much stack, and how long it may go unstoppable.

use dashu_int::ops::BitTest;

use crate::engine::numbering::opaque_literal;
use crate::term::{BvOp, Op, SortId, SortKind, TermId, Terms};

/// Wider bit-vectors make a circuit, and longer numbers a product, that take noticeable time.
const WIDE: u32 = 64;
const LONG_NUMBER_BITS: usize = 2048;

/// What occurs in a term, beyond linear arithmetic and functions.
#[derive(Clone, Copy, Default)]
pub struct Theories(u8);

impl Theories {
    /// An opaque literal, or another term that has an axiom.
    pub const AXIOMS: Theories = Theories(1);
    pub const OTHER: Theories = Theories(2);
    /// A small formula with this can keep Z3 from its interrupts.
    pub const HEAVY: Theories = Theories(4);
    pub const REAL_PRODUCTS: Theories = Theories(8);

    pub fn has(self, other: Theories) -> bool {
        self.0 & other.0 != 0
    }

    pub fn add(&mut self, other: Theories) {
        self.0 |= other.0;
    }

    fn with(self, other: Theories) -> Theories {
        Theories(self.0 | other.0)
    }

    fn at_root(terms: &Terms, term: TermId) -> Theories {
        use BvOp::{FromInt, Mul, Sdiv, Smod, Srem, ToNat, Udiv, Urem};
        let varies = |&factor: &TermId| !terms.op(factor).is_literal();
        let (sort, args) = (terms.sort(term), terms.args(term));
        let heavy = Theories::OTHER.with(Theories::HEAVY);
        let product =
            if sort == SortId::REAL { heavy.with(Theories::REAL_PRODUCTS) } else { heavy };
        match (terms.op(term), terms.kind(sort)) {
            (Op::Bv(Mul | Udiv | Urem | Sdiv | Srem | Smod | ToNat | FromInt(_)), _) => heavy,
            (_, SortKind::BitVec(width)) if width > WIDE => heavy,
            (Op::WeighsAtMost, _) | (_, SortKind::BitVec(_) | SortKind::Datatype(_)) => {
                Theories::OTHER
            }
            (Op::Mul, _) if args.iter().filter(|factor| varies(factor)).count() > 1 => product,
            (Op::Div | Op::Mod | Op::RealDiv, _) if args.last().is_some_and(varies) => product,
            _ if opaque_literal(terms, term).is_some() => Theories::AXIOMS,
            (Op::Numeral(at), _) if terms.integer_at(at).bit_len() > LONG_NUMBER_BITS => {
                Theories::HEAVY
            }
            _ => Theories::default(),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub theories: Theories,
    pub depth: u32,
    /// The number of nodes that Z3 makes of it, with shared ones counted each time.
    pub size: u32,
}

impl Shape {
    /// Of the term without its arguments.
    pub fn at_root(terms: &Terms, term: TermId) -> Shape {
        let count = terms.args(term).len() as u32;
        // Z3 may spell a `distinct` out in pairs.
        let nodes = if terms.op(term) == Op::Distinct { count.saturating_mul(count) } else { 1 };
        let bits = match terms.kind(terms.sort(term)) {
            SortKind::BitVec(width) => width,
            _ => 1,
        };
        Shape {
            theories: Theories::at_root(terms, term),
            depth: 0,
            size: nodes.saturating_mul(bits),
        }
    }

    pub fn add_argument(&mut self, argument: Shape) {
        self.theories.add(argument.theories);
        self.depth = self.depth.max(argument.depth + 1);
        self.size = self.size.saturating_add(argument.size);
    }
}
