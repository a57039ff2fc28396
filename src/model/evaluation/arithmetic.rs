//! Arithmetic and bit-vector operators on operands that vary. A result stays a linear form wherever
//! it can, since pinning an operand costs a piece for each of its values.

use dashu_int::ops::Abs;

use super::datum::{Datum, FINITE, Tag};
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use crate::model::Value;
use crate::term::{BvOp, Int, Op, SortId, SortKind, TermId};

impl Evaluator<'_> {
    pub(super) fn number(&mut self, term: TermId) -> Outcome<Linear> {
        self.eval(term)?.number()
    }

    pub(super) fn arithmetic(&mut self, term: TermId, op: Op, args: &[TermId]) -> Outcome<Datum> {
        let data = self.eval_all(args)?;
        let operand_sort = args.first().map(|&arg| self.terms.sort(arg));
        if let (Op::Le | Op::Lt, Some(SortId::EXT_INT)) = (op, operand_sort) {
            let strict = op == Op::Lt;
            return self.extended_order(&data[0], &data[1], strict).map(Datum::bool);
        }
        if let Some(sort) = operand_sort.filter(|_| data.iter().any(|datum| self.varies(datum))) {
            let result = match (op, sort) {
                (Op::Bv(op), _) => self.on_bit_vectors(op, &data, sort, self.terms.sort(term))?,
                (_, SortId::INT) => self.on_integers(op, &data)?,
                _ => self.on_reals(op, &data)?,
            };
            if let Some(result) = result {
                return Ok(result);
            }
        }
        if matches!(op, Op::Div | Op::Mod) && self.is_zero(&data[1].number()?)? {
            return self.unspecified(term, &data[..1]);
        }
        match self.scalar(term, &data)? {
            Some(result) => Ok(result),
            None if op == Op::RealDiv => self.unspecified(term, &data[..1]),
            None => Err(Halt::Stuck("an operator has no meaning on its arguments")),
        }
    }

    pub(super) fn ordered(&mut self, a: &Linear, b: &Linear, strict: bool) -> Outcome<bool> {
        if strict { self.less(a, b) } else { self.at_most(a, b) }
    }

    fn extended_order(&mut self, a: &Datum, b: &Datum, strict: bool) -> Outcome<bool> {
        let (a, b) = (self.open(a)?, self.open(b)?);
        match (a.tag, b.tag) {
            (FINITE, FINITE) => {
                self.ordered(&a.fields[0].number()?, &b.fields[0].number()?, strict)
            }
            (Tag::Constructor(a), Tag::Constructor(b)) => Ok(a < b || (a == b && !strict)),
            _ => Err(super::datum::ILL_SORTED),
        }
    }

    fn on_integers(&mut self, op: Op, data: &[Datum]) -> Outcome<Option<Datum>> {
        let first = data[0].number()?;
        let mut rest = data[1..].iter().map(Datum::number);
        Ok(Some(Datum::integer(match op {
            Op::Le | Op::Lt => {
                let holds = self.ordered(&first, &data[1].number()?, op == Op::Lt)?;
                return Ok(Some(Datum::bool(holds)));
            }
            Op::Add => rest.try_fold(first, |sum, next| next.map(|next| sum + &next))?,
            Op::Sub => rest.try_fold(first, |sum, next| next.map(|next| sum - &next))?,
            Op::Mul => rest.try_fold(first, |product, next| self.product(&product, &next?))?,
            Op::Neg => -&first,
            Op::Abs => self.larger(-&first, first)?,
            Op::Div | Op::Mod => {
                let divisor = data[1].number()?;
                if self.is_zero(&divisor)? {
                    return Ok(None);
                }
                let divisor = self.pin(&divisor)?;
                match op {
                    Op::Div => &self.floor(&first, &(&divisor).abs())? * &divisor.signum(),
                    _ => self.modulo(first, &divisor.abs())?,
                }
            }
            Op::ToReal if self.non_negative(&first)? => {
                return self.ranked(first, SortId::REAL).map(Some);
            }
            _ => return Ok(None),
        })))
    }

    fn modulo(&mut self, form: Linear, modulus: &Int) -> Outcome<Linear> {
        let multiple = &self.floor(&form, modulus)? * modulus;
        Ok(form - &multiple)
    }

    /// A real that has a rank is that natural number.
    fn on_reals(&mut self, op: Op, data: &[Datum]) -> Outcome<Option<Datum>> {
        let mut fractions = Vec::new();
        for datum in data {
            fractions.push(match datum {
                Datum::Ranked(rank, _) if self.non_negative(rank)? => ((**rank).clone(), Int::ONE),
                Datum::Scalar(Value::Real(number)) => {
                    (Linear::of(number.numerator().clone()), number.denominator().clone().into())
                }
                _ => return Ok(None),
            });
        }
        Ok(match (op, &fractions[..]) {
            (Op::Le | Op::Lt, [(a, under_a), (b, under_b)]) => {
                Some(Datum::bool(self.ordered(&(a * under_b), &(b * under_a), op == Op::Lt)?))
            }
            (Op::ToInt, [(rank, _)]) => Some(Datum::integer(rank.clone())),
            (Op::IsInt, _) => Some(Datum::bool(true)),
            _ => None,
        })
    }

    fn on_bit_vectors(
        &mut self,
        op: BvOp,
        data: &[Datum],
        operand: SortId,
        result: SortId,
    ) -> Outcome<Option<Datum>> {
        let size = |sort| match self.terms.kind(sort) {
            SortKind::BitVec(width) => Int::ONE << width as usize,
            _ => Int::ONE,
        };
        let (operand_size, result_size) = (size(operand), size(result));
        let (a, b) = (data[0].number()?, data[data.len() - 1].number()?);
        let mut signed = |form: Linear| -> Outcome<Linear> {
            let positive = self.less(&form, &Linear::of(&operand_size >> 1))?;
            Ok(if positive { form } else { form.shifted(-&operand_size) })
        };
        let unbounded = match op {
            BvOp::Sle | BvOp::Slt => {
                let (a, b) = (signed(a)?, signed(b)?);
                return Ok(Some(Datum::bool(self.ordered(&a, &b, op == BvOp::Slt)?)));
            }
            BvOp::Ule | BvOp::Ult => {
                return Ok(Some(Datum::bool(self.ordered(&a, &b, op == BvOp::Ult)?)));
            }
            BvOp::ToNat | BvOp::ZeroExtend(_) => return Ok(Some(Datum::numbered(a, result))),
            BvOp::SignExtend(_) => signed(a)?,
            BvOp::FromInt(_) => a,
            BvOp::Concat => &a * &(&result_size / &operand_size) + &b,
            BvOp::Extract(_, low) => self.floor(&a, &(Int::ONE << low as usize))?,
            BvOp::Not => (-&a).shifted(-1),
            BvOp::Neg => -&a,
            BvOp::Add => a + &b,
            BvOp::Sub => a - &b,
            BvOp::Mul => self.product(&a, &b)?,
            BvOp::Udiv | BvOp::Urem => match b.as_constant().filter(|divisor| !divisor.is_zero()) {
                Some(divisor) if op == BvOp::Udiv => self.floor(&a, divisor)?,
                Some(divisor) => self.modulo(a, divisor)?,
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(Datum::numbered(self.modulo(unbounded, &result_size)?, result)))
    }
}
