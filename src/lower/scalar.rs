//! The operators whose result is a scalar: each becomes reads, universals and totals.

use super::Lowering;
use super::names::{Key, Step, is_composite};
use super::read::View;
use super::support::is_kept;
use super::total::Range;
use crate::term::{Op, SortId, SortKind, TermId, Terms};

impl Lowering {
    pub(super) fn scalar(&mut self, t: &mut Terms, term: TermId) -> TermId {
        let (op, args) = (t.op(term), t.args(term).to_vec());
        let composite = args.first().is_some_and(|&first| is_composite(t, t.sort(first)));
        match (op, &args[..]) {
            (Op::Forall, &[ref variables @ .., body]) => {
                let body = self.body_of_binder(t, body);
                t.forall(variables, body)
            }
            (Op::Exists, &[ref variables @ .., body]) => {
                let body = self.body_of_binder(t, body);
                t.exists(variables, body)
            }
            (Op::Total | Op::Finite, &[x, summand]) => {
                let (summand, first) = (self.at(t, summand, &[]), t.variable(t.sort(x), &[term]));
                let summand = t.instantiate(summand, &[(x, first)]);
                let total = self.total_of(t, first, summand);
                if op == Op::Total { total.value } else { total.finite }
            }
            (Op::Numeral(_), _) => self.admit(t, term),
            (Op::Patterns, &[body, ..]) => self.at(t, body, &[]),
            (Op::InRe, _) => {
                let args: Vec<TermId> = args.iter().map(|&arg| self.at(t, arg, &[])).collect();
                t.make(op, &args, SortId::BOOL)
            }
            (Op::Eq, &[a, b]) => self.equal(t, &View::of(t, a), &View::of(t, b)),
            (Op::Distinct, _) if composite => {
                let mut pairs = Vec::new();
                for (position, &a) in args.iter().enumerate() {
                    for &b in &args[..position] {
                        let same = self.equal(t, &View::of(t, a), &View::of(t, b));
                        pairs.push(t.not(same));
                    }
                }
                t.and(&pairs)
            }
            (Op::Le | Op::Lt, &[a, _]) if t.sort(a) == SortId::EXT_INT => {
                self.by_definition(t, term, &[])
            }
            (Op::Le | Op::Lt, &[a, b]) if composite => self.order(t, a, b, op == Op::Lt),
            (Op::Div | Op::Mod | Op::RealDiv, &[a, b]) => {
                let (a, b) = (self.at(t, a, &[]), self.at(t, b, &[]));
                let zero = if op == Op::RealDiv { t.decimal(0.into()) } else { TermId::ZERO };
                let undefined = t.eq(b, zero);
                self.partial(t, term, &[a, b], undefined, &[a])
            }
            (Op::Field(constructor, _), &[data]) => {
                let data = self.at(t, data, &[]);
                let fits = t.simplify(Op::Is(constructor), &[data], SortId::BOOL);
                let undefined = t.not(fits);
                self.partial(t, term, &[data], undefined, &[data])
            }
            (Op::Nth, &[rank]) => {
                let (rank, sort) = (self.at(t, rank, &[]), t.sort(term));
                match (t.kind(sort), t.as_int(rank)) {
                    (SortKind::Int, _) => rank,
                    (SortKind::Declared(_), Some(number)) => {
                        let element = t.numeral(number.clone(), sort);
                        self.admit(t, element)
                    }
                    _ => {
                        // Only the evaluator knows the enumeration.
                        let nth = self.names.symbol(t, Key::Nth(sort), &[SortId::INT], sort);
                        t.app(nth, &[rank])
                    }
                }
            }
            (Op::ExtNumber, &[value]) => self.at(t, value, &[Step::Number]),
            (Op::ExtRank, &[value]) => {
                let [is_finite, is_top] =
                    [Step::IsFinite, Step::IsTop].map(|s| self.at(t, value, &[s]));
                let bottom = t.int(-1);
                let infinite = t.ite(is_top, TermId::ONE, bottom);
                t.ite(is_finite, TermId::ZERO, infinite)
            }
            (Op::VecFst, &[vector]) => self.at(t, vector, &[Step::Fst]),
            (Op::VecEnd, &[vector]) => self.at(t, vector, &[Step::End]),
            (Op::VecLen, &[row]) if t.is_sequence(t.sort(row)) => self.length_of(t, row),
            (Op::VecLen, &[vector]) => {
                let (lo, hi) = self.bounds(t, vector);
                let (ordered, distance) = (self.at_most(t, lo, hi), t.minus(hi, lo));
                t.when(ordered, distance)
            }
            (Op::Star | Op::ReAt | Op::TreeEmpty | Op::TreeNode, _)
            | (Op::TreeIn(_) | Op::TreeSize | Op::TreeSum | Op::TreeCount, _) => {
                self.structure(t, term)
            }
            _ if let Some(lowered) = self.of_occurrence(t, term) => lowered,
            _ => match self.of_array(t, term).or_else(|| self.of_bag(t, term)) {
                Some(lowered) => lowered,
                None if !is_kept(op) => self.by_definition(t, term, &[]),
                None => {
                    let keys: Vec<TermId> = args.iter().map(|&arg| self.key_of(t, arg)).collect();
                    t.simplify(op, &keys, t.sort(term))
                }
            },
        }
    }

    fn body_of_binder(&mut self, t: &mut Terms, body: TermId) -> TermId {
        let body = self.at(t, body, &[]);
        if self.traits.has_tested_reads { self.pruned(t, body, &[]) } else { body }
    }

    /// An operator that is a function of `keys` where it is `undefined`.
    fn partial(
        &mut self,
        t: &mut Terms,
        term: TermId,
        args: &[TermId],
        undefined: TermId,
        keys: &[TermId],
    ) -> TermId {
        let defined = t.simplify(t.op(term), args, t.sort(term));
        if undefined == TermId::FALSE {
            return defined;
        }
        let open = self.names.unspecified(t, term, keys);
        t.ite(undefined, open, defined)
    }

    pub(super) fn range(&mut self, t: &mut Terms, lo: TermId, hi: TermId) -> Range {
        (self.at(t, lo, &[]), self.at(t, hi, &[]))
    }

    pub fn throughout(
        &mut self,
        t: &mut Terms,
        x: TermId,
        (lo, hi): Range,
        body: TermId,
    ) -> TermId {
        let inside = t.within(lo, x, hi);
        let body =
            if self.traits.has_tested_reads { self.pruned(t, body, &[inside]) } else { body };
        let body = t.implies(inside, body);
        t.forall(&[x], body)
    }

    fn of_array(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let (op, args) = (t.op(term), t.args(term).to_vec());
        let &array = args.first()?;
        if !matches!(
            t.kind(t.sort(array)),
            SortKind::Array(..) | SortKind::Vec(_) | SortKind::Seq(_)
        ) {
            return None;
        }
        let x = self.element(t, array, &[]);
        Some(match (op, &args[1..]) {
            (Op::Window, &[lo, hi]) => {
                let (cell, (lo, hi)) = (self.at(t, array, &[Step::At(x)]), self.range(t, lo, hi));
                let inside = t.within(lo, x, hi);
                let summand = t.when(inside, cell);
                t.make(Op::Total, &[x, summand], t.sort(term))
            }
            (Op::Prefix, &[bound]) if t.is_closed(array) => {
                let (cell, bound) = (self.at(t, array, &[Step::At(x)]), self.at(t, bound, &[]));
                self.prefix(t, cell, bound)
            }
            (Op::HasSum, &[sum]) => {
                let (cell, sum) = (self.at(t, array, &[Step::At(x)]), self.at(t, sum, &[]));
                let total = self.total(t, x, None, cell);
                let parts = [total.finite, t.eq(total.value, sum)];
                t.and(&parts)
            }
            (Op::ArraySum | Op::ArrayCount, &[lo, hi]) => {
                let (cell, range) = (self.at(t, array, &[Step::At(x)]), self.range(t, lo, hi));
                let summand = if op == Op::ArrayCount { t.indicator(cell) } else { cell };
                self.total(t, x, Some(range), summand).value
            }
            (Op::VecSum, _) => {
                let (cell, range) = (self.at(t, array, &[Step::At(x)]), self.bounds(t, array));
                self.total(t, x, Some(range), cell).value
            }
            (Op::ArrayMin | Op::ArrayMax, &[lo, hi]) => {
                let (lo, hi) = self.range(t, lo, hi);
                let place = self.extreme_place(t, array, (lo, hi), op == Op::ArrayMax);
                let inhabited = t.lt(lo, hi);
                let best = self.at(t, array, &[Step::At(place)]);
                if inhabited == TermId::TRUE {
                    return Some(best);
                }
                let handle = self.handle_if_outside(t, array, inhabited);
                let open = self.names.unspecified(t, term, &[handle, lo, hi]);
                t.ite(inhabited, best, open)
            }
            _ => return None,
        })
    }

    fn of_bag(&mut self, t: &mut Terms, term: TermId) -> Option<TermId> {
        let (op, args) = (t.op(term), t.args(term).to_vec());
        let &bag = args.last()?;
        let (SortKind::Set(element) | SortKind::Bag(element)) = t.kind(t.sort(bag)) else {
            return None;
        };
        let x = self.element(t, bag, &[]);
        Some(match (op, &args[..]) {
            (Op::Member | Op::Count, &[wanted, _]) => {
                let (finite, wanted) = self.as_element(t, wanted, element);
                // An infinite value is a member, once, of the empty bag alone.
                let vacuous =
                    if finite == TermId::TRUE { TermId::FALSE } else { self.is_empty(t, bag) };
                let (found, otherwise) = match op {
                    Op::Member => (self.member(t, bag, wanted), vacuous),
                    _ => (self.count(t, bag, wanted), t.indicator(vacuous)),
                };
                t.ite(finite, found, otherwise)
            }
            (Op::Subset, &[part, _]) if t.is_set(bag) => {
                let (inner, outer) = (self.member(t, part, x), self.member(t, bag, x));
                let body = t.implies(inner, outer);
                t.forall(&[x], body)
            }
            (Op::Subset, &[part, _]) => match t.op(part) {
                Op::Singleton | Op::Copies => {
                    let (_, only) = self.as_element(t, t.args(part)[0], element);
                    let (inner, outer) = (self.count(t, part, only), self.count(t, bag, only));
                    t.le(inner, outer)
                }
                _ => {
                    let (inner, outer) = (self.count(t, part, x), self.count(t, bag, x));
                    let body = t.le(inner, outer);
                    t.forall(&[x], body)
                }
            },
            (Op::Card, _) => {
                let count = self.count(t, bag, x);
                self.total(t, x, None, count).value
            }
            (Op::IsEmpty, _) => self.is_empty(t, bag),
            (Op::IsSingleton, _) => {
                let one = self.pick(t, bag, |_, _| TermId::TRUE, |_, _, _| TermId::TRUE);
                let (count, any, same) =
                    (self.count(t, bag, one), self.member(t, bag, x), t.eq(x, one));
                let alone = t.implies(any, same);
                let parts = [t.eq(count, TermId::ONE), t.forall(&[x], alone)];
                t.and(&parts)
            }
            (Op::All | Op::Some, &[predicate, _]) => self.of_parts(t, term, predicate, bag)?,
            (Op::Sum, &[weight, _]) => {
                let weight = self.at(t, weight, &[Step::At(x)]);
                let count = self.count(t, bag, x);
                let mut summand = t.product(count, weight);
                if t.sort(term) == SortId::REAL {
                    // So that it visibly vanishes where the bag does.
                    let member = self.member(t, bag, x);
                    summand = t.when(member, summand);
                }
                self.total(t, x, None, summand).value
            }
            (Op::Choose, _) => {
                let handle = self.key_of(t, bag);
                let chosen = self.names.unspecified(t, term, &[handle]);
                let choice = self.pick(t, bag, |t, w| t.eq(w, chosen), |_, _, _| TermId::TRUE);
                self.noted(choice, "chosen-member", &[bag])
            }
            (Op::Min | Op::Max, _) => {
                let (extreme, open) =
                    (self.extreme(t, bag, op == Op::Max), self.names.unspecified(t, term, &[]));
                t.ite(extreme.exists, extreme.value, open)
            }
            _ => return None,
        })
    }
}
