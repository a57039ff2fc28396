//! What the operators on sets, bags and scalars leave for the oracle once the model is put in.

use super::evaluator::{Args, Outcome};
use super::oracle::{BEYOND, Key, Operand, Residue};
use crate::model::literal;
use crate::term::{Int, Op, SortId, TermId};

impl Residue<'_, '_> {
    /// The count of `key` in the set or bag that an operator builds.
    pub(super) fn count_by(&mut self, op: Op, args: &[TermId], key: &Key) -> Outcome<TermId> {
        let member = match op {
            Op::Empty => TermId::FALSE,
            Op::Singleton => self.is_key(args[0], key)?,
            Op::Support => self.contains(args[0], key)?,
            Op::Range => self.between(args[0], key, Op::Le, args[1])?,
            Op::ArrayIndices => {
                let both =
                    [self.between(args[1], key, Op::Lt, args[2])?, self.contains(args[0], key)?];
                self.test(Op::And, &both)?
            }
            Op::Copies => {
                let (test, copies) = (self.is_key(args[0], key)?, self.plain(args[1])?);
                let copies = self.combine(Op::Union, copies, TermId::ZERO)?;
                return self.evaluator.ite(test, copies, TermId::ZERO);
            }
            Op::Filter => {
                let (test, count) = (self.contains(args[0], key)?, self.count(args[1], key)?);
                return self.evaluator.ite(test, count, TermId::ZERO);
            }
            Op::Union | Op::Inter | Op::Minus | Op::UnionDisjoint | Op::Remove => {
                let first = self.count(args[0], key)?;
                return args[1..].iter().try_fold(first, |count, &arg| {
                    self.count(arg, key).and_then(|next| self.combine(op, count, next))
                });
            }
            _ => return Err(BEYOND),
        };
        self.indicator(member)
    }

    fn combine(&mut self, op: Op, a: TermId, b: TermId) -> Outcome<TermId> {
        let (test, then, otherwise) = match op {
            Op::Union => ([a, b], b, a),
            Op::Inter => ([a, b], a, b),
            Op::Minus => ([a, b], TermId::ZERO, self.make(Op::Sub, &[a, b], SortId::INT)?),
            Op::Remove => ([b, TermId::ZERO], a, TermId::ZERO),
            _ => return self.make(Op::Add, &[a, b], SortId::INT),
        };
        self.test(Op::Le, &test).and_then(|test| self.evaluator.ite(test, then, otherwise))
    }

    /// A term that is not read at any key.
    pub(super) fn operator(&mut self, term: TermId, op: Op, args: &[TermId]) -> Outcome<TermId> {
        match op {
            Op::Forall | Op::Exists => {
                let (variables, body) = (&args[..args.len() - 1], args[args.len() - 1]);
                let sorts: Vec<SortId> = variables.iter().map(|&v| self.sort(v)).collect();
                self.quantify(op, &sorts, |this, keys| {
                    let values = keys.iter().map(|key| key.0.clone());
                    this.within(variables.iter().copied().zip(values), |this| this.plain(body))
                })
            }
            Op::Eq => self.equal(args[0], args[1], &[], self.sort(args[0])),
            Op::Distinct => {
                let mut pairs = Vec::new();
                for (place, &a) in args.iter().enumerate() {
                    for &b in &args[..place] {
                        pairs.push(self.equal(a, b, &[], self.sort(a))?);
                    }
                }
                self.test(Op::Or, &pairs).and_then(|some| self.test(Op::Not, &[some]))
            }
            Op::Member => self.key(args[0]).and_then(|key| self.contains(args[1], &key)),
            Op::Count => self.key(args[0]).and_then(|key| self.count(args[1], &key)),
            Op::Subset
            | Op::IsEmpty
            | Op::All
            | Op::Some
            | Op::EqRange
            | Op::HasMin
            | Op::HasMax => self.over_keys(op, args),
            Op::Div | Op::Mod | Op::RealDiv => {
                let (dividend, sort) = (self.key(args[0])?, self.sort(term));
                let operands = [self.key_term(&dividend)?, self.plain(args[1])?];
                let quotient = self.make(op, &operands, sort)?;
                let zero = literal(
                    self.evaluator.terms.edit()?,
                    &crate::model::Value::Int(Int::ZERO),
                    sort,
                );
                if operands[1] != zero && self.evaluator.terms.op(operands[1]).is_literal() {
                    return Ok(quotient);
                }
                let by_zero = self.test(Op::Eq, &[operands[1], zero])?;
                let unspecified = self.unspecified(term, &[dividend], &[], sort)?;
                self.evaluator.ite(by_zero, unspecified, quotient)
            }
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Xor | Op::Le | Op::Lt | Op::IsInt => {
                self.as_written(term, args)
            }
            Op::Add
            | Op::Sub
            | Op::Neg
            | Op::Mul
            | Op::Abs
            | Op::ToReal
            | Op::ToInt
            | Op::Bv(_) => self.as_written(term, args),
            Op::Construct(_) | Op::Is(_) => self.as_written(term, args),
            _ => Err(BEYOND),
        }
    }

    fn as_written(&mut self, term: TermId, args: &[TermId]) -> Outcome<TermId> {
        if !args.iter().chain([&term]).all(|&part| self.is_native(self.sort(part))) {
            return Err(BEYOND);
        }
        let args = args.iter().map(|&arg| self.plain(arg)).collect::<Outcome<Args>>()?;
        self.make(self.evaluator.terms.op(term), &args, self.sort(term))
    }

    fn over_keys(&mut self, op: Op, args: &[TermId]) -> Outcome<TermId> {
        let (index, cell) =
            self.evaluator.terms.index_and_cell(self.sort(args[0])).ok_or(BEYOND)?;
        let quantifier = if op == Op::Some { Op::Exists } else { Op::Forall };
        let everywhere = self.quantify(quantifier, &[index], |this, keys| {
            let key = &keys[0];
            let (op, operands) = match op {
                Op::Subset => (Op::Le, [this.count(args[0], key)?, this.count(args[1], key)?]),
                Op::IsEmpty => (Op::Le, [this.count(args[0], key)?, TermId::ZERO]),
                Op::All => {
                    (Op::Implies, [this.contains(args[1], key)?, this.contains(args[0], key)?])
                }
                Op::Some => (Op::And, [this.contains(args[1], key)?, this.contains(args[0], key)?]),
                Op::HasMin => (Op::Le, [this.plain(args[1])?, this.count(args[0], key)?]),
                Op::HasMax => (Op::Le, [this.count(args[0], key)?, this.plain(args[1])?]),
                _ => {
                    let inside = this.between(args[2], key, Op::Le, args[3])?;
                    (Op::Implies, [inside, this.equal(args[0], args[1], keys, cell)?])
                }
            };
            this.test(op, &operands)
        })?;
        if !matches!(op, Op::HasMin | Op::HasMax) {
            return Ok(everywhere);
        }
        let attained = self.quantify(Op::Exists, &[index], |this, keys| {
            let sides = [this.count(args[0], &keys[0])?, this.plain(args[1])?];
            this.test(Op::Eq, &sides)
        })?;
        self.test(Op::And, &[everywhere, attained])
    }

    /// An atom with a constant target.
    pub(super) fn star(&mut self, args: &[TermId]) -> Outcome<TermId> {
        let mut variables = Vec::new();
        for _ in &args[1..] {
            variables.push(self.evaluator.terms.edit()?.fresh_variable(SortId::INT));
        }
        let keys: Vec<Key> = variables.iter().map(|&v| (Operand::Open(v), SortId::INT)).collect();
        let body = self.read(args[0], &keys, SortId::BOOL)?;
        let predicate = self.evaluator.terms.edit()?.lambda(&variables, body);
        let target = args[1..].iter().map(|&arg| self.plain(arg));
        let args = [Ok(predicate)].into_iter().chain(target).collect::<Outcome<Args>>()?;
        self.test(Op::Star, &args)
    }
}
