//! The operators that look into arrays, vectors, sets and bags.

use super::datum::{BOTTOM, Datum, FINITE, TOP};
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::sweep::{Range, THOROUGH};
use super::totals::{AtKey, Extreme};
use crate::term::{Int, Op, SortId, TermId};

impl<'a> Evaluator<'a> {
    pub(super) fn range(&mut self, low: TermId, high: TermId) -> Outcome<Range> {
        Ok(Range::new(self.number(low)?, self.number(high)?))
    }

    /// `None` when the operator is not one on collections.
    pub(super) fn collection_operator(
        &mut self,
        term: TermId,
        op: Op,
        args: &[TermId],
    ) -> Outcome<Option<Datum>> {
        Ok(Some(match op {
            Op::Lambda | Op::Store | Op::ConstArray | Op::ArrayBagOf | Op::ArrayIndices => {
                self.build(term)?
            }
            Op::Empty | Op::Singleton | Op::Copies | Op::Range | Op::Filter | Op::Image => {
                self.build(term)?
            }
            Op::Union | Op::Inter | Op::Minus | Op::UnionDisjoint | Op::Remove | Op::Support => {
                self.build(term)?
            }
            Op::VecBagOf | Op::TreeBagOf | Op::Product => self.build(term)?,
            Op::TransitiveClosure => self.transitive_closure(args[0])?,
            Op::Fold | Op::SeqFold => self.fold(term, args)?,
            _ if let Some(datum) = self.on_real_cells(term, op, args)? => datum,
            _ if let Some(datum) = self.sequence_operator(term, op, args)? => datum,
            Op::Sum => {
                let (function, collection) = (self.function(args[0])?, self.eval(args[1])?);
                let amount = &mut |this: &mut Self, key: &Datum| this.count(&function, key);
                Datum::integer(self.weighted_sum(&collection, amount)?)
            }
            Op::VecSet | Op::VecConst | Op::VecOfArray | Op::VecSlice | Op::VecMap => {
                self.build_vector(term, args)?
            }
            Op::Universe => self.universe(self.terms.sort(term))?,
            Op::Select => {
                let (array, key) = (self.function(args[0])?, self.eval(args[1])?);
                self.read(&array, &key)?
            }
            Op::HasSum | Op::ArraySum | Op::ArrayCount | Op::ArrayMin | Op::ArrayMax => {
                self.measure_array(term, op, args)?
            }
            Op::VecFst | Op::VecEnd | Op::VecLen | Op::VecGet | Op::VecSum => {
                self.measure_vector(term, op, args)?
            }
            Op::Count | Op::Member => {
                let collection = self.eval(args[1])?;
                let count = match self.element(args[0], args[1])? {
                    Some(key) => self.count(&collection, &key)?,
                    None => Linear::of(self.is_empty(&collection)?),
                };
                match op {
                    Op::Count => Datum::integer(count),
                    _ => Datum::bool(!self.is_zero(&count)?),
                }
            }
            Op::Card | Op::IsSingleton | Op::Choose | Op::Min | Op::Max | Op::Inf | Op::Sup => {
                self.measure_bag(term, op, args[0])?
            }
            Op::Le | Op::Lt if self.terms.index_and_cell(self.terms.sort(args[0])).is_some() => {
                let (a, b) = (self.eval(args[0])?, self.eval(args[1])?);
                Datum::bool(match (self.end_member(&a, true)?, self.end_member(&b, false)?) {
                    (Some(high), Some(low)) => self.ordered(&high, &low, op == Op::Lt)?,
                    _ => true,
                })
            }
            Op::Total | Op::Finite | Op::Choice => self.kernel_form(op, args[0], args[1])?,
            _ => return Ok(None),
        }))
    }

    /// The formulas on collections that quantify over keys.
    pub(super) fn collection_formula(&mut self, op: Op, args: &[TermId]) -> Outcome<bool> {
        let first = self.function(args[0])?;
        if op == Op::IsEmpty {
            return self.is_empty(&first);
        }
        let (second, index) = (self.function(args[1])?, self.index_sort(&first)?);
        match op {
            Op::Subset => self.includes(&second, &first),
            Op::EqRange => {
                let (low, high) = (self.number(args[2])?, self.number(args[3])?);
                if !self.is_numbered(index) {
                    return Err(Halt::Stuck("a range has bounds that are not integers"));
                }
                self.agree(&first, &second, index, Range::new(low, high.shifted(1)))
            }
            Op::All | Op::Some => {
                let wanted = op == Op::All;
                let uniformly = self.at_every_key(&second, &mut |this, key| {
                    Ok(!this.contains(&second, key)? || this.read(&first, key)?.truth()? == wanted)
                })?;
                Ok(uniformly == wanted)
            }
            _ if self.terms.sort(args[1]) == SortId::REAL => {
                let domain = self.domain(index);
                let bound = self.real_extreme(&first, domain, op == Op::HasMax)?;
                bound.map_or(Ok(false), |bound| self.equal(&bound, &second))
            }
            _ => {
                let domain = self.domain(index);
                match self.end_cell(&first, domain, op == Op::HasMax)? {
                    Extreme::At(bound) => self.same_number(&bound, &second.number()?),
                    _ => Ok(false),
                }
            }
        }
    }

    pub(super) fn at_every_key(&mut self, of: &Datum, body: AtKey<'_, 'a, bool>) -> Outcome<bool> {
        let index = self.index_sort(of)?;
        let domain = self.domain(index);
        self.all(index, domain, body)
    }

    pub(super) fn is_empty(&mut self, collection: &Datum) -> Outcome<bool> {
        if let Some(size) = self.size_of_relation(collection)? {
            return self.is_zero(&size);
        }
        self.at_every_key(collection, &mut |this, key| Ok(!this.contains(collection, key)?))
    }

    pub(super) fn includes(&mut self, whole: &Datum, part: &Datum) -> Outcome<bool> {
        self.at_every_key(part, &mut |this, key| {
            let needed = this.count(part, key)?;
            if needed == Linear::default() {
                return Ok(true);
            }
            let held = this.count(whole, key)?;
            this.at_most(&needed, &held)
        })
    }

    pub(super) fn agree(
        &mut self,
        a: &Datum,
        b: &Datum,
        index: SortId,
        on: Range,
    ) -> Outcome<bool> {
        Ok(a == b
            || self.all(index, on, &mut |this, key| {
                let (a, b) = (this.read(a, key)?, this.read(b, key)?);
                this.equal(&a, &b)
            })?)
    }

    /// `None` when infinitely many cells are not zero.
    fn sum(&mut self, collection: &Datum, range: Option<Range>) -> Outcome<Option<Linear>> {
        if let (None, Some(size)) = (&range, self.size_of_relation(collection)?) {
            return Ok(Some(size));
        }
        let index = self.index_sort(collection)?;
        let range = range.unwrap_or_else(|| self.domain(index));
        self.total(index, range, &mut |this, key| this.count(collection, key))
    }

    /// The total of `amount` over the elements of a set or bag, with repeats.
    pub(super) fn weighted_sum(
        &mut self,
        collection: &Datum,
        amount: AtKey<'_, 'a, Linear>,
    ) -> Outcome<Linear> {
        let index = self.index_sort(collection)?;
        let domain = self.domain(index);
        self.finite_total(index, domain, &mut |this, key| match this.count(collection, key)? {
            count if this.is_zero(&count)? => Ok(Linear::default()),
            count => amount(this, key).and_then(|amount| this.product(&count, &amount)),
        })
    }

    pub(super) fn finite_sum(
        &mut self,
        collection: &Datum,
        range: Option<Range>,
    ) -> Outcome<Linear> {
        self.sum(collection, range)?.ok_or(Halt::Stuck("a collection is infinite"))
    }

    fn end_cell(&mut self, array: &Datum, range: Range, largest: bool) -> Outcome<Extreme> {
        let index = self.index_sort(array)?;
        self.extreme(index, range, largest, &mut |this, key| this.count(array, key).map(Some))
    }

    /// The last or the first position of a member.
    fn end_member(&mut self, collection: &Datum, last: bool) -> Outcome<Option<Linear>> {
        let index = self.index_sort(collection)?;
        let domain = self.domain(index);
        let extreme = self.extreme(index, domain, last, &mut |this, key| {
            this.contains(collection, key)?.then(|| this.position(key, index)).transpose()
        })?;
        match extreme {
            Extreme::Absent => Ok(None),
            Extreme::At(position) => Ok(Some(position)),
            Extreme::Unbounded => Err(Halt::Stuck("a collection is infinite")),
        }
    }

    fn measure_array(&mut self, term: TermId, op: Op, args: &[TermId]) -> Outcome<Datum> {
        let array = self.function(args[0])?;
        if op == Op::HasSum {
            let (sum, claimed) = (self.sum(&array, None)?, self.number(args[1])?);
            return sum.map_or(Ok(false), |sum| self.same_number(&sum, &claimed)).map(Datum::bool);
        }
        let range = self.range(args[1], args[2])?;
        if matches!(op, Op::ArraySum | Op::ArrayCount) {
            return self.finite_sum(&array, Some(range)).map(Datum::integer);
        }
        match self.end_cell(&array, range, op == Op::ArrayMax)? {
            Extreme::At(cell) => Ok(Datum::integer(cell)),
            _ => self.eval_all(args).and_then(|args| self.unspecified(term, &args)),
        }
    }

    fn measure_vector(&mut self, term: TermId, op: Op, args: &[TermId]) -> Outcome<Datum> {
        let data = self.eval_all(args)?;
        let vector = self.vector(&data[0])?;
        Ok(Datum::integer(match op {
            Op::VecFst => vector.fst,
            Op::VecEnd => vector.end,
            Op::VecLen => self.larger(vector.end - &vector.fst, Linear::default())?,
            Op::VecSum => self.finite_sum(&vector.cells, Some(vector.range()))?,
            _ if self.within(&data[1].number()?, &vector.range())? => {
                return self.read(&vector.cells, &data[1]);
            }
            _ => return self.unspecified(term, &data),
        }))
    }

    fn measure_bag(&mut self, term: TermId, op: Op, bag: TermId) -> Outcome<Datum> {
        let bag = self.eval(bag)?;
        Ok(match op {
            Op::Card => Datum::integer(self.finite_sum(&bag, None)?),
            Op::IsSingleton => {
                let size = self.finite_sum(&bag, None)?;
                Datum::bool(self.same_number(&size, &Linear::of(1))?)
            }
            Op::Choose => self.choose(term, &bag)?,
            _ => match (op, self.end_member(&bag, matches!(op, Op::Max | Op::Sup))?) {
                (Op::Min | Op::Max, Some(member)) => Datum::integer(member),
                (Op::Min | Op::Max, None) => self.unspecified(term, &[])?,
                (_, Some(member)) => self.compound(FINITE, &[Datum::integer(member)]),
                (_, None) => self.compound(if op == Op::Inf { TOP } else { BOTTOM }, &[]),
            },
        })
    }

    fn choose(&mut self, term: TermId, bag: &Datum) -> Outcome<Datum> {
        let (named, index) =
            (self.unspecified(term, std::slice::from_ref(bag))?, self.index_sort(bag)?);
        if self.contains(bag, &named)? {
            return Ok(named);
        }
        let Some(first) = self.end_member(bag, false)? else { return Ok(named) };
        if index == SortId::INT || self.non_negative(&first)? {
            return self.ranked(first, index);
        }
        // Negative positions depend on the order of evaluation, and the choice must not.
        let (mut position, mut members) = (self.pin(&first)?, Vec::new());
        let table = self.table_on(bag, Range::new(first, Linear::default()), THOROUGH)?;
        while position < Int::ZERO {
            let member = self.nth(index, &position)?;
            if self.contains(&Datum::Table(table.clone()), &member)? {
                members.push((self.export(&member, index)?, member));
            }
            position += 1u8;
        }
        Ok(members.into_iter().min_by(|a, b| a.0.cmp(&b.0)).map_or(named, |least| least.1))
    }

    fn kernel_form(&mut self, op: Op, variable: TermId, body: TermId) -> Outcome<Datum> {
        let sort = self.terms.sort(variable);
        let domain = self.domain(sort);
        let mut summand = |this: &mut Self, key: &Datum| {
            this.bind(&[variable], std::slice::from_ref(key), |this| this.number(body))
        };
        if op == Op::Choice {
            let found = self.extreme(sort, domain, false, &mut |this, key| {
                let satisfied = summand(this, key)? == Linear::of(1);
                satisfied.then(|| this.position(key, sort)).transpose()
            })?;
            let Extreme::At(position) = found else {
                return Err(Halt::Stuck("a choice has no first candidate"));
            };
            return self.ranked(position, sort);
        }
        match op {
            Op::Total => self.finite_total(sort, domain, &mut summand).map(Datum::integer),
            _ => Ok(Datum::bool(self.total(sort, domain, &mut summand)?.is_some())),
        }
    }
}
