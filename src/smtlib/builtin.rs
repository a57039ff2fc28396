//! Builds the built-in operators, spelling out those that are shorthand for others.

use super::elaborate::Elaborator;
use super::error::{Error, ErrorKind, Result, cite};
use super::print::brief_sort;
use super::spellings::{Bits, Builtin, Sequence, Shorthand};
use crate::term::{BvOp, Family, Int, Mismatch, Op, SortId, SortKind, TermId, Terms};

pub type Built = Result<TermId, Mismatch>;

impl Elaborator<'_, '_> {
    pub(super) fn builtin(
        &mut self,
        name: &str,
        builtin: Builtin,
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Result<TermId> {
        if let Some(built) = self.array_set_operator(name, builtin, args, wanted) {
            return built.map_err(|mismatch| self.mismatch(name, args, mismatch));
        }
        let terms = &mut *self.terms;
        let built = match builtin {
            Builtin::Op(
                op @ (Op::Empty
                | Op::Universe
                | Op::TreeEmpty
                | Op::SeqEmpty
                | Op::ConstArray
                | Op::Nth),
                family,
            ) => {
                return self.qualified(name, op, family, args, wanted);
            }
            Builtin::EmptyBag => {
                let sort = wanted.unwrap_or_else(|| terms.intern_sort(SortKind::Bag(SortId::INT)));
                return self.qualified(name, Op::Empty, Family::Bag, args, Some(sort));
            }
            Builtin::Relational(operator, family) => {
                return self.relational(name, (operator, family), &[], args);
            }
            Builtin::Nullable(operator) => return self.nullable(name, operator, args, wanted),
            Builtin::Op(op, family) => terms.apply(op, family, args),
            Builtin::Reversed(op) => {
                let reversed: Vec<TermId> = args.iter().rev().copied().collect();
                // The order as written gives the better message.
                let built = terms.apply(op, Family::Any, &reversed);
                built.map_err(|fault| terms.apply(op, Family::Any, args).err().unwrap_or(fault))
            }
            Builtin::Negated(op, family) => negated(terms, op, family, args),
            Builtin::Shorthand(shorthand) => spell_out(terms, shorthand, args, self.depth as u32),
        };
        built.map_err(|mismatch| self.mismatch(name, args, mismatch))
    }

    /// An operator whose sort comes from `as`.
    fn qualified(
        &mut self,
        name: &str,
        op: Op,
        family: Family,
        args: &[TermId],
        wanted: Option<SortId>,
    ) -> Result<TermId> {
        let sort = wanted.ok_or_else(|| Error::needs_sort(name))?;
        let parameter = match (op, self.terms.kind(sort)) {
            (Op::ConstArray, SortKind::Array(_, cell)) => Some(cell),
            (Op::Nth, _) if sort.is_element() => Some(SortId::INT),
            (Op::TreeEmpty, SortKind::Tree(_)) => None,
            (Op::Empty | Op::Universe | Op::SeqEmpty, _)
                if Family::of(self.terms, sort) == family =>
            {
                None
            }
            _ => {
                let sort = brief_sort(self.terms, sort);
                let message = format!("{} cannot have the sort {sort}", cite(name));
                let hint = (op == Op::ConstArray && sort.starts_with("(Set "))
                    .then(|| "sets are finite; under `--as z3` they are arrays".to_owned());
                return Err(Error::new(ErrorKind::Sort, message).with_hint(hint));
            }
        };
        let args = self.fit(name, parameter.as_slice(), args)?;
        Ok(self.terms.make(op, &args, sort))
    }
}

pub fn exactly<const N: usize>(args: &[TermId]) -> Result<[TermId; N], Mismatch> {
    args.try_into().map_err(|_| Mismatch::Arity(N, Some(N)))
}

fn negated(terms: &mut Terms, op: Op, family: Family, args: &[TermId]) -> Built {
    let term = terms.apply(op, family, &exactly::<2>(args)?)?;
    let not = if matches!(op, Op::Bv(_)) { Op::Bv(BvOp::Not) } else { Op::Not };
    terms.apply(not, Family::Any, &[term])
}

fn spell_out(terms: &mut Terms, shorthand: Shorthand, args: &[TermId], depth: u32) -> Built {
    match shorthand {
        Shorthand::Insert => {
            let [elements @ .., set] = args else { return Err(Mismatch::Arity(1, None)) };
            let sort = terms.sort(*set);
            let SortKind::Set(of) = terms.kind(sort) else {
                return Err(Mismatch::Kind(elements.len(), "a set"));
            };
            let mut parts = args.to_vec();
            for (at, &element) in elements.iter().enumerate() {
                let element = terms.coerce(element, of).ok_or(Mismatch::Sort(at, of))?;
                parts[at] = terms.make(Op::Singleton, &[element], sort);
            }
            terms.apply(Op::Union, Family::Set, &parts)
        }
        Shorthand::Complement => {
            let [set] = exactly(args)?;
            let sort = terms.sort(set);
            let SortKind::Set(_) = terms.kind(sort) else { return Err(Mismatch::Kind(0, "a set")) };
            let universe = terms.make(Op::Universe, &[], sort);
            Ok(terms.make(Op::Minus, &[universe, set], sort))
        }
        Shorthand::ToSet => {
            let [bag] = exactly(args)?;
            let SortKind::Bag(element) = terms.kind(terms.sort(bag)) else {
                return Err(Mismatch::Kind(0, "a bag"));
            };
            let sort = terms.intern_sort(SortKind::Set(element));
            Ok(terms.make(Op::Support, args, sort))
        }
        Shorthand::HasCount => {
            let [element, bag, copies] = exactly(args)?;
            let count = terms.apply(Op::Count, Family::Bag, &[element, bag])?;
            let copies = terms.coerce(copies, SortId::INT).ok_or(Mismatch::Sort(2, SortId::INT))?;
            let enough = terms.make(Op::Le, &[copies, count], SortId::BOOL);
            if terms.sort(element) != SortId::EXT_INT {
                return Ok(enough);
            }
            // An infinite element is a member exactly once or not at all, so no `n <= 0` fits it.
            let [bottom, top] =
                [Op::ExtBottom, Op::ExtTop].map(|op| terms.make(op, &[], SortId::EXT_INT));
            let finite = terms.apply(Op::Lt, Family::Any, &[bottom, element, top])?;
            let positive = terms.make(Op::Le, &[TermId::ONE, copies], SortId::BOOL);
            let fits = terms.make(Op::Or, &[finite, positive], SortId::BOOL);
            Ok(terms.make(Op::And, &[enough, fits], SortId::BOOL))
        }
        Shorthand::Min | Shorthand::Max => {
            let [first, rest @ ..] = args else { return Err(Mismatch::Arity(1, None)) };
            let is_number = |sort| matches!(sort, SortId::INT | SortId::EXT_INT);
            if let Some(at) = args.iter().position(|&arg| !is_number(terms.sort(arg))) {
                return Err(Mismatch::Sort(at, SortId::INT));
            }
            rest.iter().try_fold(*first, |a, &b| {
                let in_order = terms.apply(Op::Le, Family::Any, &[a, b])?;
                let (then, otherwise) = if shorthand == Shorthand::Min { (a, b) } else { (b, a) };
                terms.apply(Op::Ite, Family::Any, &[in_order, then, otherwise])
            })
        }
        Shorthand::Unit if !args.is_empty() => Err(Mismatch::Arity(0, Some(0))),
        Shorthand::Tuple | Shorthand::Unit => {
            let parts: Vec<SortId> = args.iter().map(|&arg| terms.sort(arg)).collect();
            if let Some(at) = parts.iter().position(|sort| !sort.is_element()) {
                return Err(Mismatch::Kind(at, "any sort but RegLan and ExtInt"));
            }
            let sort = terms.tuple_sort(&parts);
            Ok(terms.make(Op::Construct(0), args, sort))
        }
        Shorthand::HasSize => {
            let [set, _] = exactly(args)?;
            let size = terms.apply(Op::Card, Family::Set, &[set])?;
            terms.apply(Op::Eq, Family::Any, &[size, args[1]])
        }
        Shorthand::Sequence(operator) => sequence(terms, operator, args, depth),
        Shorthand::Bits(bits) => bit_vector(terms, bits, args),
        // Well-formed uses never get here, since a language is not a term.
        Shorthand::TreeIn => exactly::<2>(args).and(Err(Mismatch::Kind(0, "a tree language"))),
    }
}

/// The variables that it binds are numbered from `depth`.
fn sequence(terms: &mut Terms, operator: Sequence, args: &[TermId], depth: u32) -> Built {
    let (function, first, start, cells) = match operator {
        Sequence::At => {
            let [cells, index] = exactly(args)?;
            return terms.apply(Op::SeqExtract, Family::Seq, &[cells, index, TermId::ONE]);
        }
        Sequence::MapIndexed => exactly(args).map(|[f, first, cells]| (f, first, None, cells))?,
        Sequence::FoldIndexed => {
            exactly(args).map(|[f, first, start, cells]| (f, first, Some(start), cells))?
        }
    };
    let length = terms.apply(Op::VecLen, Family::Seq, &[cells]);
    let length = length.or(Err(Mismatch::Kind(args.len() - 1, "a sequence")))?;
    terms.coerce(first, SortId::INT).ok_or(Mismatch::Sort(1, SortId::INT))?;
    let place = terms.make(Op::Var(depth), &[], SortId::INT);
    let index = terms.make(Op::Add, &[first, place], SortId::INT);
    let cell = terms.apply(Op::VecGet, Family::Seq, &[cells, place])?;
    let tabulate = |terms: &mut Terms, body| {
        let array = terms.lambda(&[place], body);
        terms.apply(Op::SeqOfArray, Family::Seq, &[array, TermId::ZERO, length])
    };
    let Some(start) = start else {
        let image = terms.apply(Op::Select, Family::Any, &[function, index, cell]);
        return tabulate(
            terms,
            image.or(Err(Mismatch::Kind(0, "a function of an index and a cell")))?,
        );
    };
    let unfit = Mismatch::Kind(0, "a function of an index, the result so far and a cell");
    let at_index = terms.apply(Op::Select, Family::Any, &[function, index]).or(Err(unfit))?;
    let SortKind::Array(result, _) = terms.kind(terms.sort(at_index)) else { return Err(unfit) };
    let start = terms.coerce(start, result).ok_or(Mismatch::Sort(2, result))?;
    let so_far = terms.make(Op::Var(depth + 1), &[], result);
    let step = terms.apply(Op::Select, Family::Any, &[at_index, so_far, cell]).or(Err(unfit))?;
    let (step, places) = (terms.lambda(&[so_far, place], step), tabulate(terms, place)?);
    terms.apply(Op::SeqFold, Family::Seq, &[step, start, places]).or(Err(unfit))
}

fn bit_vector(terms: &mut Terms, bits: Bits, args: &[TermId]) -> Built {
    let [x, y] = match bits {
        Bits::Compare | Bits::DivisionOverflows | Bits::Overflows(..) => exactly(args)?,
        _ => exactly::<1>(args).map(|[x]| [x, x])?,
    };
    let sort = terms.sort(x);
    let SortKind::BitVec(width) = terms.kind(sort) else {
        return Err(Mismatch::Kind(0, "a bit-vector"));
    };
    terms.coerce(y, sort).ok_or(Mismatch::Sort(1, sort))?;
    let (modulus, bit) = (Int::ONE << width as usize, terms.intern_sort(SortKind::BitVec(1)));
    let values = [Int::ZERO, &modulus - 1, &modulus / 2];
    let [zero, ones, lowest] = values.map(|value| terms.numeral(value, sort));
    let [clear, set] = [Int::ZERO, Int::ONE].map(|value| terms.numeral(value, bit));
    let modulus = terms.int(modulus);
    let mut build = |op, args: &[TermId]| terms.apply(op, Family::Any, args);
    match bits {
        Bits::Compare | Bits::ReduceAnd => {
            let same = build(Op::Eq, &[x, if bits == Bits::Compare { y } else { ones }])?;
            build(Op::Ite, &[same, set, clear])
        }
        Bits::ReduceOr => {
            let none = build(Op::Eq, &[x, zero])?;
            build(Op::Ite, &[none, clear, set])
        }
        Bits::SignedValue => {
            let negative = build(Op::Bv(BvOp::Slt), &[x, zero])?;
            let value = build(Op::Bv(BvOp::ToNat), &[x])?;
            let wrapped = build(Op::Sub, &[value, modulus])?;
            build(Op::Ite, &[negative, wrapped, value])
        }
        Bits::NegationOverflows => build(Op::Eq, &[x, lowest]),
        Bits::DivisionOverflows => {
            let both = [build(Op::Eq, &[x, lowest])?, build(Op::Eq, &[y, ones])?];
            build(Op::And, &both)
        }
        // The operation overflows when it gives another number with room to spare.
        Bits::Overflows(op, signed) => {
            let room = if op == BvOp::Mul { width } else { 1 };
            let widen =
                Op::Bv(if signed { BvOp::SignExtend(room) } else { BvOp::ZeroExtend(room) });
            let (wide, narrow) =
                ([build(widen, &[x])?, build(widen, &[y])?], build(Op::Bv(op), args)?);
            let results = [build(Op::Bv(op), &wide)?, build(widen, &[narrow])?];
            build(Op::Distinct, &results)
        }
    }
}
