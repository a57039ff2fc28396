//! Machine words as bounded integers. An engine turns a word into its bits, and stalls on 256 of them
//! as soon as a sum reads the word as a number. Words that are only added, subtracted and compared
//! need no bits. Any other operator converts to a word and back, so the choice of widths is free.

use crate::scoped::{Saved, Table, scoped};
use crate::term::{BvOp, Int, Op, SortId, SortKind, SymbolId, TermId, Terms};
use crate::tuning::{NARROWEST_NUMBER, NARROWEST_WIDE_WORD};

/// A width, and whether its words are to be integers.
pub type Width = (u32, bool);

/// What the input does with the words of one width.
#[derive(Clone, Copy, Default)]
pub struct WordUse {
    /// Whether one is read as an integer, or made from one.
    pub is_number: bool,
    pub needs_bits: bool,
}

impl WordUse {
    pub fn suits_integers(self, width: u32) -> bool {
        !self.needs_bits
            && width >= if self.is_number { NARROWEST_NUMBER } else { NARROWEST_WIDE_WORD }
    }
}

/// Whether an operator on words is linear arithmetic on their values.
pub fn is_arithmetic(t: &Terms, op: BvOp, args: &[TermId]) -> bool {
    use BvOp::{
        Add, FromInt, Mul, Neg, Not, Sle, Slt, Sub, ToNat, Udiv, Ule, Ult, Urem, ZeroExtend,
    };
    let is_literal = |&arg: &TermId| t.op(arg).is_literal();
    match op {
        Add | Sub | Neg | Not | Ule | Ult | Sle | Slt | ToNat | FromInt(_) | ZeroExtend(_) => true,
        Mul => args.iter().any(is_literal),
        Udiv | Urem => args.last().is_some_and(is_literal),
        _ => false,
    }
}

#[derive(Default)]
pub struct Words {
    /// Whether each width met so far has become integers.
    widths: Table<u32, bool>,
    twins: Table<SymbolId, SymbolId>,
    done: Table<TermId, TermId>,
    has_integers: Saved<bool>,
}
scoped!(Words: widths, twins, done, has_integers);

impl Words {
    /// Whether every term so far has stayed as it is.
    pub fn is_idle(&self) -> bool {
        !*self.has_integers
    }

    /// A term of the same value over twins of its symbols, and the bounds of the reads that are new.
    /// The first choice that it is given for a width stands.
    pub fn translate(
        &mut self,
        t: &mut Terms,
        term: TermId,
        widths: &[Width],
    ) -> (TermId, Vec<TermId>) {
        let mut bounds = Vec::new();
        for &(width, as_integers) in widths {
            *self.has_integers |= *self.widths.get_or(width, || as_integers);
        }
        if self.is_idle() {
            return (term, bounds);
        }
        for part in t.post_order(&[term], |part| !self.done.contains_key(&part)) {
            if let SortKind::BitVec(width) = t.kind(t.sort(part)) {
                self.widths.get_or(width, || false);
            }
            let twin = self.twin(t, part, &mut bounds);
            self.done.insert(part, twin);
        }
        (self.done[&term], bounds)
    }

    /// The number of values of a sort of words that has become integers.
    fn modulus(&self, t: &Terms, sort: SortId) -> Option<Int> {
        match t.kind(sort) {
            SortKind::BitVec(width) if self.widths.get(&width) == Some(&true) => {
                Some(Int::ONE << width as usize)
            }
            _ => None,
        }
    }

    fn twin(&mut self, t: &mut Terms, term: TermId, bounds: &mut Vec<TermId>) -> TermId {
        let (op, sort, args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        let twins: Vec<TermId> = args.iter().map(|arg| self.done[arg]).collect();
        let modulus = self.modulus(t, sort);
        if modulus.is_none() && args.iter().all(|&arg| self.modulus(t, t.sort(arg)).is_none()) {
            return t.make(op, &twins, sort);
        }
        let own = if modulus.is_some() { SortId::INT } else { sort };
        match op {
            Op::Numeral(index) => t.int(t.integer_at(index).clone()),
            Op::Eq | Op::Distinct | Op::Ite => t.simplify(op, &twins, own),
            Op::App(symbol) => {
                let sorts: Vec<SortId> = twins.iter().map(|&twin| t.sort(twin)).collect();
                let twin = *self.twins.get_or(symbol, || t.fresh_function("word", &sorts, own));
                let read = t.app(twin, &twins);
                if let Some(modulus) = modulus {
                    let end = t.int(modulus);
                    bounds.push(t.within(TermId::ZERO, read, end));
                }
                read
            }
            Op::Bv(op) if is_arithmetic(t, op, &args) => {
                let numbers: Vec<TermId> = twins.iter().map(|&twin| as_number(t, twin)).collect();
                let word = if matches!(op, BvOp::FromInt(_)) { sort } else { t.sort(args[0]) };
                let result = arithmetic(t, op, &numbers, word);
                as_sort(t, result, own)
            }
            _ => {
                let words: Vec<TermId> = twins
                    .iter()
                    .zip(&args)
                    .map(|(&twin, &arg)| as_sort(t, twin, t.sort(arg)))
                    .collect();
                let result = t.simplify(op, &words, sort);
                if modulus.is_some() { as_number(t, result) } else { result }
            }
        }
    }
}

fn as_number(t: &mut Terms, term: TermId) -> TermId {
    if t.sort(term) == SortId::INT {
        term
    } else {
        t.simplify(Op::Bv(BvOp::ToNat), &[term], SortId::INT)
    }
}

fn as_sort(t: &mut Terms, term: TermId, sort: SortId) -> TermId {
    match t.kind(sort) {
        SortKind::BitVec(width) if t.sort(term) == SortId::INT => {
            t.simplify(Op::Bv(BvOp::FromInt(width)), &[term], sort)
        }
        _ => term,
    }
}

/// An operator that `is_arithmetic`, on the values of words of the sort `word`.
fn arithmetic(t: &mut Terms, op: BvOp, numbers: &[TermId], word: SortId) -> TermId {
    let width = if let SortKind::BitVec(width) = t.kind(word) { width as usize } else { 1 };
    let (size, half) = (t.int(Int::ONE << width), t.int(Int::ONE << (width - 1)));
    let lowered_from = |t: &mut Terms, number: TermId, limit: TermId| {
        let (fits, wrapped) = (t.lt(number, limit), t.minus(number, size));
        t.ite(fits, number, wrapped)
    };
    let greatest = t.offset(size, -1);
    match (op, numbers) {
        (BvOp::Add, &[a, b]) => {
            let sum = t.sum(&[a, b]);
            lowered_from(t, sum, size)
        }
        (BvOp::Sub, &[a, b]) => {
            let (fits, difference) = (t.le(b, a), t.minus(a, b));
            let wrapped = t.sum(&[difference, size]);
            t.ite(fits, difference, wrapped)
        }
        (BvOp::Neg, &[a]) => arithmetic(t, BvOp::Sub, &[TermId::ZERO, a], word),
        (BvOp::Not, &[a]) => t.minus(greatest, a),
        (BvOp::Ule, &[a, b]) => t.le(a, b),
        (BvOp::Ult, &[a, b]) => t.lt(a, b),
        (BvOp::Sle | BvOp::Slt, &[a, b]) => {
            let [a, b] = [a, b].map(|number| lowered_from(t, number, half));
            if op == BvOp::Sle { t.le(a, b) } else { t.lt(a, b) }
        }
        (BvOp::Mul, &[a, b]) => {
            let product = t.product(a, b);
            t.simplify(Op::Mod, &[product, size], SortId::INT)
        }
        (BvOp::FromInt(_), &[a]) => t.simplify(Op::Mod, &[a, size], SortId::INT),
        (BvOp::Udiv | BvOp::Urem, &[a, b]) => {
            let (op, by_zero) = if op == BvOp::Udiv { (Op::Div, greatest) } else { (Op::Mod, a) };
            let (is_zero, result) = (t.eq(b, TermId::ZERO), t.simplify(op, &[a, b], SortId::INT));
            t.ite(is_zero, by_zero, result)
        }
        _ => numbers[0],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operator_keeps_its_value() {
        use BvOp::*;
        let mut t = Terms::default();
        let [word, wider] = [4, 6].map(|width| t.intern_sort(SortKind::BitVec(width)));
        let on_one = [
            (Neg, word),
            (Not, word),
            (ToNat, SortId::INT),
            (ZeroExtend(2), wider),
            (SignExtend(2), wider),
        ];
        let on_two = [Add, Sub, Mul, Udiv, Urem, And, Shl].map(|op| (op, word)).into_iter();
        let on_two =
            Vec::from_iter(on_two.chain([Ule, Ult, Sle, Slt].map(|op| (op, SortId::BOOL))));
        for (a, b, is_wider_integers) in (0..512).map(|n| (n % 16, n / 16 % 16, n < 256)) {
            let (args, number) = ([a, b].map(|n| t.numeral(n.into(), word)), t.int(7 * a - 5 * b));
            let applied = on_one.iter().map(|&(op, sort)| (op, &args[..1], sort));
            let applied = applied.chain(on_two.iter().map(|&(op, sort)| (op, &args[..], sort)));
            for (op, args, sort) in applied.chain([(FromInt(4), &[number][..], word)]) {
                let (term, value) =
                    (t.make(Op::Bv(op), args, sort), t.simplify(Op::Bv(op), args, sort));
                let widths = [(4, true), (6, is_wider_integers)];
                let [found, expected] =
                    [term, value].map(|each| Words::default().translate(&mut t, each, &widths).0);
                assert_eq!(found, expected, "{op:?} of {a} and {b}");
            }
        }
    }
}
