//! Terms as linear forms, with what is known of the unknowns in them. Every term has a size: an
//! integer or a bit-vector its value, a truth value 0 or 1, a collection its number of cells or
//! elements, and a datatype value its number of constructors.

use dashu_int::ops::{Abs, BitTest};

use super::inequality::{Formula, Linear};
use crate::term::{BvOp, Int, Map, Op, SortId, SortKind, TermId, Terms};

/// Terms that lie deeper are unknowns without facts.
const MAX_DEPTH: usize = 40;
/// A product with a longer factor is an unknown, or repeated squaring would fill the memory.
const FACTOR_BITS: usize = 256;

pub fn is_number(terms: &Terms, sort: SortId) -> bool {
    matches!(terms.kind(sort), SortKind::Int | SortKind::BitVec(_))
}

pub fn has_size(terms: &Terms, sort: SortId) -> bool {
    use SortKind::{Bag, Bool, Datatype, Seq, Set, Vec};
    is_number(terms, sort)
        || matches!(terms.kind(sort), Bool | Datatype(_) | Set(_) | Bag(_) | Vec(_) | Seq(_))
}

pub struct Facts<'t> {
    terms: &'t mut Terms,
    sizes: Map<TermId, Linear>,
    constructors: Map<TermId, Linear>,
    formulas: Map<(TermId, bool), Formula>,
    known: Vec<Formula>,
    unknowns: usize,
    depth: usize,
}

impl<'t> Facts<'t> {
    pub fn new(terms: &'t mut Terms) -> Facts<'t> {
        let (sizes, constructors, formulas, known) = Default::default();
        Facts { terms, sizes, constructors, formulas, known, unknowns: 0, depth: 0 }
    }

    pub fn into_formulas(self) -> Vec<Formula> {
        self.known
    }

    pub fn assume(&mut self, formula: TermId, holds: bool) {
        let formula = self.formula(formula, holds);
        self.known.push(formula);
    }

    /// A new unknown in `0..end`, or without an upper bound.
    fn natural(&mut self, end: Option<Int>) -> Linear {
        let unknown = self.unknown();
        self.known.push(Formula::Natural(unknown.clone()));
        self.known.extend(end.map(|end| Formula::less(&unknown, &Linear::of(end))));
        unknown
    }

    fn unknown(&mut self) -> Linear {
        self.unknowns += 1;
        Linear::unknown(self.unknowns)
    }

    /// An unknown that has the value of one of the cases whose condition holds.
    fn cases<const N: usize>(&mut self, cases: [(Formula, Linear); N]) -> Linear {
        let result = self.unknown();
        let case =
            |(condition, value)| Formula::all([condition, Formula::equal(&result, &value, true)]);
        self.known.push(Formula::any(cases.map(case)));
        result
    }

    fn larger(&mut self, a: Linear, b: Linear) -> Linear {
        let (rising, falling) = (Formula::at_most(&a, &b), Formula::less(&b, &a));
        self.cases([(rising, b), (falling, a)])
    }

    fn smaller(&mut self, a: Linear, b: Linear) -> Linear {
        a.plus(&b).minus(&self.larger(a, b))
    }

    /// The number of a datatype value's constructor.
    fn constructor(&mut self, term: TermId) -> Linear {
        if let Op::Construct(number) = self.terms.op(term) {
            return Linear::of(number);
        }
        if !self.constructors.contains_key(&term) {
            let count = self.terms.datatype(self.terms.sort(term)).map(|d| d.constructors.len());
            let number = self.natural(count.map(Int::from));
            self.constructors.insert(term, number);
        }
        self.constructors[&term].clone()
    }

    /// A consequence of the formula having this truth value.
    fn formula(&mut self, term: TermId, holds: bool) -> Formula {
        if let Some(known) = self.formulas.get(&(term, holds)) {
            return known.clone();
        }
        self.depth += 1;
        let told = if self.depth > MAX_DEPTH { None } else { self.connective(term, holds) };
        let formula = told.unwrap_or_else(|| {
            let truth = self.opaque(term);
            Formula::equal(&truth, &Linear::of(holds), true)
        });
        self.depth -= 1;
        self.formulas.insert((term, holds), formula.clone());
        formula
    }

    fn connective(&mut self, term: TermId, holds: bool) -> Option<Formula> {
        let (op, args) = (self.terms.op(term), self.terms.args(term).to_vec());
        let join = |both: bool, parts| if both { Formula::all(parts) } else { Formula::any(parts) };
        let on_numbers = args.first().is_some_and(|&a| is_number(self.terms, self.terms.sort(a)));
        let zero = Linear::of(0);
        Some(match (op, &args[..]) {
            (Op::True | Op::False, _) => join(holds == (op == Op::True), Vec::new()),
            (Op::Not, &[inner]) => self.formula(inner, !holds),
            (Op::And | Op::Or, _) => join(
                holds == (op == Op::And),
                args.iter().map(|&a| self.formula(a, holds)).collect(),
            ),
            (Op::Implies, &[a, b]) => {
                join(!holds, vec![self.formula(a, !holds), self.formula(b, holds)])
            }
            (Op::Le | Op::Lt | Op::Bv(BvOp::Ule | BvOp::Ult), &[a, b]) if on_numbers => {
                let (a, b) = (self.size(a), self.size(b));
                let (low, high) = if holds { (a, b) } else { (b, a) };
                match matches!(op, Op::Lt | Op::Bv(BvOp::Ult)) == holds {
                    true => Formula::less(&low, &high),
                    false => Formula::at_most(&low, &high),
                }
            }
            (Op::Eq | Op::Distinct, &[a, b]) => self.equation(a, b, holds == (op == Op::Eq))?,
            (Op::Is(number), &[of]) => {
                Formula::equal(&self.constructor(of), &Linear::of(number), holds)
            }
            (Op::IsEmpty, &[of]) => Formula::equal(&self.size(of), &zero, holds),
            (Op::Member, &[element, of])
                if matches!(self.terms.op(element), Op::Choose | Op::Min | Op::Max)
                    && self.terms.args(element) == [of] =>
            {
                Formula::equal(&self.size(of), &zero, !holds)
            }
            _ => return None,
        })
    }

    fn equation(&mut self, a: TermId, b: TermId, holds: bool) -> Option<Formula> {
        let is_empty = |side| matches!(self.terms.op(side), Op::Empty | Op::SeqEmpty);
        if is_number(self.terms, self.terms.sort(a)) || is_empty(a) || is_empty(b) {
            return Some(Formula::equal(&self.size(a), &self.size(b), holds));
        }
        let is_bare = |side| {
            matches!(self.terms.op(side), Op::Construct(_)) && self.terms.args(side).is_empty()
        };
        let is_data = self.terms.datatype(self.terms.sort(a)).is_some();
        (is_bare(a) || is_bare(b) || is_data && holds)
            .then(|| Formula::equal(&self.constructor(a), &self.constructor(b), holds))
    }

    /// A size of which only the sort tells anything.
    fn opaque(&mut self, term: TermId) -> Linear {
        if !self.sizes.contains_key(&term) {
            let size = match self.terms.kind(self.terms.sort(term)) {
                SortKind::Int => self.unknown(),
                SortKind::Bool => self.natural(Some(2.into())),
                SortKind::BitVec(width) => self.natural(Some(Int::ONE << width as usize)),
                _ => self.natural(None),
            };
            self.sizes.insert(term, size);
        }
        self.sizes[&term].clone()
    }

    pub fn size(&mut self, term: TermId) -> Linear {
        if self.sizes.contains_key(&term) || self.depth > MAX_DEPTH {
            return self.opaque(term);
        }
        self.depth += 1;
        let size = match (self.terms.op(term), &self.terms.args(term).to_vec()[..]) {
            (op @ (Op::True | Op::False), _) => Some(Linear::of(op == Op::True)),
            (Op::Ite, &[test, then, otherwise]) => {
                let cases = [(true, then), (false, otherwise)]
                    .map(|(holds, value)| (self.formula(test, holds), self.size(value)));
                Some(self.cases(cases))
            }
            (op, args) if is_number(self.terms, self.terms.sort(term)) => {
                self.number(term, op, args)
            }
            (op, args) => self.structure(term, op, args),
        };
        self.depth -= 1;
        self.sizes.extend(size.map(|size| (term, size)));
        self.opaque(term)
    }

    fn sum(&mut self, parts: &[TermId]) -> Linear {
        parts.iter().fold(Linear::of(0), |sum, &part| sum.plus(&self.size(part)))
    }

    fn number(&mut self, term: TermId, op: Op, args: &[TermId]) -> Option<Linear> {
        let zero = Linear::of(0);
        Some(match (op, args) {
            (Op::Numeral(index), _) => Linear::of(self.terms.integer_at(index).clone()),
            (Op::Add, _) => self.sum(args),
            (Op::Sub, [first, rest @ ..]) => self.size(*first).minus(&self.sum(rest)),
            (Op::Neg, &[a]) => zero.minus(&self.size(a)),
            (Op::Abs, &[a]) => {
                let a = self.size(a);
                self.larger(zero.minus(&a), a)
            }
            (Op::Mul, &[a, b]) => {
                let (a, b) = (self.size(a), self.size(b));
                let short = |n: &&Int| n.bit_len() <= FACTOR_BITS;
                let scaled =
                    |a: &Linear, b: &Linear| a.as_constant().filter(short).map(|n| b.times(n));
                scaled(&a, &b).or_else(|| scaled(&b, &a))?
            }
            (Op::Div | Op::Mod | Op::Bv(BvOp::Udiv | BvOp::Urem), &[a, b]) => {
                let (a, b) = (self.size(a), self.size(b));
                self.division(a, b, matches!(op, Op::Div | Op::Bv(BvOp::Udiv)))
            }
            (Op::Bv(BvOp::Lshr), &[a, b]) => {
                let distance = usize::try_from(self.size(b).as_constant()?).ok();
                let divisor = Int::ONE << distance.filter(|&bits| bits <= FACTOR_BITS)?;
                let a = self.size(a);
                self.division(a, Linear::of(divisor), true)
            }
            (Op::Bv(op @ (BvOp::Add | BvOp::Sub)), &[a, b]) => {
                let SortKind::BitVec(width) = self.terms.kind(self.terms.sort(a)) else {
                    return None;
                };
                let (a, b, result) = (self.size(a), self.size(b), self.opaque(term));
                let exact = if op == BvOp::Add { a.plus(&b) } else { a.minus(&b) };
                let wrap = |turns: i8| exact.clone().shifted(Int::from(turns) << width as usize);
                let cases = [0, 1, -1].map(|turns| Formula::equal(&result, &wrap(turns), true));
                self.known.push(Formula::any(cases));
                result
            }
            (Op::VecLen | Op::Card | Op::Bv(BvOp::ToNat), &[of]) => self.size(of),
            (Op::VecFst | Op::VecEnd, &[vector]) if self.terms.op(vector) == Op::VecSlice => {
                let &[whole, low, high] = self.terms.args(vector) else { return None };
                let own = self.bound(op, whole);
                let given = self.size(if op == Op::VecFst { low } else { high });
                if op == Op::VecFst { self.larger(own, given) } else { self.smaller(own, given) }
            }
            _ => return None,
        })
    }

    fn bound(&mut self, op: Op, vector: TermId) -> Linear {
        let bound = self.terms.make(op, &[vector], SortId::INT);
        self.size(bound)
    }

    fn division(&mut self, a: Linear, b: Linear, wants_quotient: bool) -> Linear {
        let (zero, quotient) = (Linear::of(0), self.unknown());
        let remainder = match b.as_constant() {
            Some(divisor) if !divisor.is_zero() => a.minus(&quotient.times(divisor)),
            _ => {
                let shrinks = Formula::all([
                    Formula::at_most(&zero, &quotient),
                    Formula::less(&quotient, &a),
                ]);
                let exempt = [Formula::at_most(&b, &Linear::of(1)), Formula::at_most(&a, &zero)];
                self.known.push(Formula::any(exempt.into_iter().chain([shrinks])));
                self.unknown()
            }
        };
        let below = match b.as_constant() {
            Some(divisor) => Formula::less(&remainder, &Linear::of(divisor.abs())),
            None => Formula::any([&b, &zero.minus(&b)].map(|size| Formula::less(&remainder, size))),
        };
        let small = Formula::all([Formula::at_most(&zero, &remainder), below]);
        self.known.push(Formula::any([Formula::equal(&b, &zero, true), small]));
        if wants_quotient { quotient } else { remainder }
    }

    /// One more than the sizes of the fields that are datatypes.
    fn constructed(&mut self, mut fields: Vec<TermId>) -> Linear {
        fields.retain(|&field| self.terms.datatype(self.terms.sort(field)).is_some());
        self.sum(&fields).shifted(1)
    }

    fn structure(&mut self, term: TermId, op: Op, args: &[TermId]) -> Option<Linear> {
        let (zero, sort) = (Linear::of(0), self.terms.sort(term));
        Some(match (op, args) {
            (Op::Construct(_), _) => self.constructed(args.to_vec()),
            (Op::Field(number, _), &[of]) if self.terms.datatype(sort).is_some() => {
                let size = self.opaque(term);
                let fields =
                    self.terms.field_sorts(self.terms.sort(of), number)?.into_iter().zip(0..);
                let fields =
                    fields.map(|(sort, at)| self.terms.make(Op::Field(number, at), &[of], sort));
                let fields = fields.collect();
                let whole = Formula::equal(&self.constructed(fields), &self.size(of), true);
                let other = Formula::equal(&self.constructor(of), &Linear::of(number), false);
                self.known.push(Formula::any([other, whole]));
                size
            }
            (Op::Empty | Op::SeqEmpty, _) => zero,
            (Op::SeqUnit, _) => Linear::of(1),
            (Op::SeqConcat | Op::UnionDisjoint, _) => self.sum(args),
            (Op::SeqRev | Op::SeqUpdate | Op::VecSet, &[of, ..]) | (Op::VecMap, &[_, of]) => {
                self.size(of)
            }
            (Op::SeqExtract, &[of, start, length]) => {
                let (start, length) = (self.size(start), self.size(length));
                let rest = self.size(of).minus(&start);
                let taken = self.smaller(length, rest);
                let taken = self.larger(taken, zero.clone());
                self.cases([(Formula::less(&start, &zero), zero), (Formula::Natural(start), taken)])
            }
            (Op::Minus | Op::Remove | Op::Inter, &[of, ..])
            | (Op::Filter | Op::SeqFilter | Op::Image, &[_, of]) => {
                let (size, whole) = (self.opaque(term), self.size(of));
                self.known.push(Formula::at_most(&size, &whole));
                if matches!(op, Op::Minus | Op::Remove) {
                    let spared = self.spares(args[1], of);
                    self.known.push(Formula::any([spared, Formula::less(&size, &whole)]));
                }
                size
            }
            _ if matches!(self.terms.kind(sort), SortKind::Vec(_)) => {
                let span = self.bound(Op::VecEnd, term).minus(&self.bound(Op::VecFst, term));
                self.larger(span, zero)
            }
            _ => return None,
        })
    }

    /// A consequence of `taken` having no member in common with `whole`.
    fn spares(&mut self, taken: TermId, whole: TermId) -> Formula {
        let (Op::Singleton | Op::Copies, &[element, ref copies @ ..]) =
            (self.terms.op(taken), &self.terms.args(taken).to_vec()[..])
        else {
            return Formula::all([]);
        };
        if self.terms.sort(element) == SortId::EXT_INT {
            return Formula::all([]);
        }
        let member = self.terms.make(Op::Member, &[element, whole], SortId::BOOL);
        let none = copies.first().map(|&n| Formula::at_most(&self.size(n), &Linear::of(0)));
        Formula::any(none.into_iter().chain([self.formula(member, false)]))
    }
}
