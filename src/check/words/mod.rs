//! Machine words as bounded integers. An engine turns a word into its bits, and stalls on 256 of them
//! as soon as a sum reads the word as a number. Words that are only added, subtracted and compared
//! need no bits. Any other operator converts to a word and back, so the choice of widths is free.
//! The search has its formulas translated here too, with constructors that simplify.

use crate::scoped::{Saved, Table, scoped};
use crate::term::{BvOp, Int, Op, OrderedMap, Rebuild, SortId, SortKind, SymbolId, TermId, Terms};

/// An engine copes with the bits of narrower words.
const NARROWEST: u32 = 65;

/// A width, and whether its words are to be integers.
pub type Width = (u32, bool);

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

/// The checker's choice: the wide words that some formulas only add, subtract and compare.
pub fn widths_for(t: &Terms, formulas: &[TermId]) -> Vec<Width> {
    use BvOp::{Add, Sub, ToNat, Ule, Ult};
    let mut widths = OrderedMap::default();
    for part in t.post_order(formulas, |_| true) {
        let needs_bits =
            matches!(t.op(part), Op::Bv(op) if !matches!(op, Add | Sub | Ule | Ult | ToNat));
        for &word in t.args(part).iter().chain([&part]) {
            if let SortKind::BitVec(width) = t.kind(t.sort(word)) {
                *widths.entry(width).or_insert(width >= NARROWEST) &= !needs_bits;
            }
        }
    }
    widths.into_iter().collect()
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
        build: Rebuild,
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
            let twin = self.twin(t, part, build);
            self.done.insert(part, twin);
            bounds.extend(self.bound(t, part, build));
        }
        (self.done[&term], bounds)
    }

    /// Ground formulas that have a model if these do, whatever has been translated before.
    pub fn as_numbers(
        &mut self,
        t: &mut Terms,
        formulas: &[TermId],
        widths: &[Width],
    ) -> Vec<TermId> {
        let twins = formulas.iter().map(|&own| self.translate(t, own, widths, Terms::make).0);
        let mut twins = Vec::from_iter(twins);
        let parts = t.post_order(formulas, |_| !self.is_idle());
        twins.extend(parts.into_iter().filter_map(|part| self.bound(t, part, Terms::make)));
        twins
    }

    /// That the twin of a read is the value of a word.
    fn bound(&self, t: &mut Terms, read: TermId, build: Rebuild) -> Option<TermId> {
        let size = self.modulus(t, t.sort(read)).filter(|_| matches!(t.op(read), Op::App(_)))?;
        let (twin, size) = (self.done[&read], t.int(size));
        let sides = [(Op::Le, [TermId::ZERO, twin]), (Op::Lt, [twin, size])];
        let sides = sides.map(|(op, args)| build(t, op, &args, SortId::BOOL));
        Some(build(t, Op::And, &sides, SortId::BOOL))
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

    fn twin(&mut self, t: &mut Terms, term: TermId, build: Rebuild) -> TermId {
        let (op, sort, args) = (t.op(term), t.sort(term), t.args(term).to_vec());
        let twins: Vec<TermId> = args.iter().map(|arg| self.done[arg]).collect();
        let modulus = self.modulus(t, sort);
        if modulus.is_none() && args.iter().all(|&arg| self.modulus(t, t.sort(arg)).is_none()) {
            return t.make(op, &twins, sort);
        }
        let own = if modulus.is_some() { SortId::INT } else { sort };
        let result = match op {
            Op::Numeral(index) => t.int(t.integer_at(index).clone()),
            Op::Eq | Op::Distinct | Op::Ite => build(t, op, &twins, own),
            Op::App(symbol) => {
                let sorts: Vec<SortId> = twins.iter().map(|&twin| t.sort(twin)).collect();
                let twin = *self.twins.get_or(symbol, || t.fresh_function("word", &sorts, own));
                t.app(twin, &twins)
            }
            Op::Bv(op) if is_arithmetic(t, op, &args) => {
                let numbers = twins.iter().map(|&twin| converted(t, twin, SortId::INT, build));
                let numbers = Vec::from_iter(numbers);
                let word = if matches!(op, BvOp::FromInt(_)) { sort } else { t.sort(args[0]) };
                arithmetic(t, op, &numbers, word, build)
            }
            _ => {
                let word = |(&twin, &arg)| converted(t, twin, t.sort(arg), build);
                let words = Vec::from_iter(twins.iter().zip(&args).map(word));
                build(t, op, &words, sort)
            }
        };
        converted(t, result, own, build)
    }
}

/// A word as an integer, or an integer as a word. Any other term has the sort already.
fn converted(t: &mut Terms, term: TermId, sort: SortId, build: Rebuild) -> TermId {
    match t.kind(sort) {
        _ if t.sort(term) == sort => term,
        SortKind::BitVec(width) => build(t, Op::Bv(BvOp::FromInt(width)), &[term], sort),
        _ => build(t, Op::Bv(BvOp::ToNat), &[term], sort),
    }
}

/// An operator that `is_arithmetic`, on the values of words of the sort `word`.
fn arithmetic(t: &mut Terms, op: BvOp, numbers: &[TermId], word: SortId, build: Rebuild) -> TermId {
    let width = if let SortKind::BitVec(width) = t.kind(word) { width as usize } else { 1 };
    let (size, half) = (t.int(Int::ONE << width), t.int(Int::ONE << (width - 1)));
    let greatest = t.int((Int::ONE << width) - Int::ONE);
    let number = |t: &mut Terms, op: Op, args: &[TermId]| build(t, op, args, SortId::INT);
    let test = |t: &mut Terms, op: Op, a: TermId, b: TermId| build(t, op, &[a, b], SortId::BOOL);
    let lowered_from = |t: &mut Terms, value: TermId, limit: TermId| {
        let cases = [test(t, Op::Lt, value, limit), value, number(t, Op::Sub, &[value, size])];
        number(t, Op::Ite, &cases)
    };
    match (op, numbers) {
        (BvOp::Add, &[a, b]) => {
            let sum = number(t, Op::Add, &[a, b]);
            lowered_from(t, sum, size)
        }
        (BvOp::Sub, &[a, b]) => {
            let (fits, difference) = (test(t, Op::Le, b, a), number(t, Op::Sub, numbers));
            let wrapped = number(t, Op::Add, &[difference, size]);
            number(t, Op::Ite, &[fits, difference, wrapped])
        }
        (BvOp::Neg, &[a]) => arithmetic(t, BvOp::Sub, &[TermId::ZERO, a], word, build),
        (BvOp::Not, &[a]) => number(t, Op::Sub, &[greatest, a]),
        (BvOp::Ule, &[a, b]) => test(t, Op::Le, a, b),
        (BvOp::Ult, &[a, b]) => test(t, Op::Lt, a, b),
        (BvOp::Sle | BvOp::Slt, &[a, b]) => {
            let [a, b] = [a, b].map(|value| lowered_from(t, value, half));
            test(t, if op == BvOp::Sle { Op::Le } else { Op::Lt }, a, b)
        }
        (BvOp::Mul, _) => {
            let product = number(t, Op::Mul, numbers);
            number(t, Op::Mod, &[product, size])
        }
        (BvOp::FromInt(_), &[a]) => number(t, Op::Mod, &[a, size]),
        (BvOp::Udiv | BvOp::Urem, &[a, b]) => {
            let (op, by_zero) = if op == BvOp::Udiv { (Op::Div, greatest) } else { (Op::Mod, a) };
            let cases = [test(t, Op::Eq, b, TermId::ZERO), by_zero, number(t, op, numbers)];
            number(t, Op::Ite, &cases)
        }
        _ => numbers[0],
    }
}

#[cfg(test)]
mod tests;
