//! Every sort laid out on the integer line, so that one kind of sweep and one kind of table serve all.
//!
//! A value's position is its rank. Where only some values have a rank, the others get the negative
//! positions in the order they are met. Infinitely many are never met, and fill the rest of the line.
//!
//! Ranks come from codes, which number the values of a sort by their structure. In a finite sort they
//! are the same. An infinite compound sort ranks only its even codes, so that there is such a rest.

use std::rc::Rc;
use std::sync::Arc;

use dashu_int::ops::{BitTest, DivRem};

use super::datum::{Datum, ILL_SORTED, Tag};
use super::evaluator::{Evaluator, Halt, Outcome};
use super::linear::Linear;
use super::sweep::Range;
use super::table::Table;
use crate::model::Value;
use crate::term::{Int, Map, Set, Size, SortId, SortKind, deep};

/// Codes in sorts that are not `Size::Finite` have at most so many bits.
const CODE_BITS: usize = 512;
/// Only sorts like the natural numbers in unary nest deeper than their code is long.
const MAX_DEPTH: usize = 10_000;
const NO_SUCH_VALUE: Halt = Halt::Stuck("no value of the sort can be built for a rank");

/// What is known about the layout of one sort.
pub struct Layout {
    size: Size,
    /// The constructors in the order of their codes.
    cases: Option<Rc<[Case]>>,
    positions: Map<Datum, Int>,
    codes: Map<Datum, Option<Int>>,
    unranked: Vec<Datum>,
    all_canonical: bool,
}

struct Case {
    constructor: u32,
    /// The sorts of the fields, each with its size if that is finite.
    fields: Vec<(SortId, Option<Int>)>,
    size: Option<Int>,
}

impl Evaluator<'_> {
    fn layout(&mut self, sort: SortId) -> &mut Layout {
        let (terms, sizes) = (&self.terms, &self.model.sizes);
        self.layouts.entry(sort).or_insert_with(|| {
            let declared = |sort| sizes.get(&sort).cloned().map_or(Size::Infinite, Size::Finite);
            let size = match terms.kind(sort) {
                SortKind::BitVec(width) => Size::Finite(Int::ONE << width as usize),
                _ => terms.size_given(sort, &declared),
            };
            let (positions, codes) = (Map::default(), Map::default());
            Layout {
                size,
                cases: None,
                positions,
                codes,
                unranked: Vec::new(),
                all_canonical: true,
            }
        })
    }

    pub(in crate::model) fn finite_size(&mut self, sort: SortId) -> Option<Int> {
        match &self.layout(sort).size {
            Size::Finite(size) => Some(size.clone()),
            _ => None,
        }
    }

    /// Whether a sort is finite, yet laid out like an infinite one.
    pub(super) fn is_vast(&mut self, sort: SortId) -> bool {
        self.layout(sort).size == Size::Vast
    }

    /// Whether the values of a sort are held as their ranks.
    pub(in crate::model) fn is_numbered(&self, sort: SortId) -> bool {
        matches!(self.terms.kind(sort), SortKind::Int | SortKind::BitVec(_) | SortKind::Declared(_))
    }

    /// The positions that have a rank.
    pub(super) fn ranks(&mut self, sort: SortId) -> Range {
        match sort {
            SortId::INT => Range::default(),
            _ => Range { start: Some(Linear::of(0)), end: self.finite_size(sort).map(Linear::of) },
        }
    }

    /// The positions of all the values of a sort.
    pub(super) fn domain(&mut self, sort: SortId) -> Range {
        let ranks = self.ranks(sort);
        if ranks.end.is_some() || self.is_numbered(sort) { ranks } else { Range::default() }
    }

    /// The value at a position that may vary.
    pub(super) fn ranked(&mut self, position: Linear, sort: SortId) -> Outcome<Datum> {
        match position.as_constant() {
            Some(position) => self.nth(sort, position),
            None if sort == SortId::BOOL => Ok(Datum::bool(!self.is_zero(&position)?)),
            None => Ok(Datum::Ranked(Rc::new(position), sort)),
        }
    }

    /// `Op::Nth`, which gives the default value for a number that is no rank.
    pub(super) fn numbered_value(&mut self, rank: Linear, sort: SortId) -> Outcome<Datum> {
        let ranks = self.ranks(sort);
        if self.within(&rank, &ranks)? { self.ranked(rank, sort) } else { self.default_of(sort) }
    }

    pub(super) fn default_of(&mut self, sort: SortId) -> Outcome<Datum> {
        self.decode(sort, Int::ZERO, 0)
    }

    fn skips_odd_codes(&mut self, sort: SortId) -> bool {
        !matches!(sort, SortId::REAL | SortId::STRING) && self.finite_size(sort).is_none()
    }

    /// The value at a position of the sort's domain.
    pub(in crate::model) fn nth(&mut self, sort: SortId, position: &Int) -> Outcome<Datum> {
        if self.is_numbered(sort) {
            return Ok(Datum::int(position.clone()));
        }
        if *position < Int::ZERO {
            let met = usize::try_from(!position).map_err(|_| NO_SUCH_VALUE)?;
            return self.layout(sort).unranked.get(met).cloned().ok_or(NO_SUCH_VALUE);
        }
        let code = position << usize::from(self.skips_odd_codes(sort));
        self.decode(sort, code, 0)
    }

    pub(super) fn position(&mut self, datum: &Datum, sort: SortId) -> Outcome<Linear> {
        if self.is_numbered(sort) || sort == SortId::BOOL || matches!(datum, Datum::Ranked(..)) {
            return datum.number();
        }
        let datum = self.settle(datum)?;
        if let Some(known) = self.layout(sort).positions.get(&datum) {
            return Ok(Linear::of(known.clone()));
        }
        let position = match (self.encode(&datum, sort)?, self.skips_odd_codes(sort)) {
            (Some(code), false) => code,
            (Some(code), true) if !code.bit(0) => code >> 1,
            _ => !Int::from(self.meet(&datum, sort)?),
        };
        self.layout(sort).positions.insert(datum, position.clone());
        Ok(Linear::of(position))
    }

    /// The number of a value without a rank, among those met so far.
    fn meet(&mut self, datum: &Datum, sort: SortId) -> Outcome<usize> {
        // A canonical datum that is new to `positions` can only equal one that is not canonical.
        let canonical = self.is_canonical(datum);
        let layout = self.layout(sort);
        layout.all_canonical &= canonical;
        let mut number = if layout.all_canonical { layout.unranked.len() } else { 0 };
        while let Some(met) = self.layout(sort).unranked.get(number).cloned() {
            if self.equal(datum, &met)? {
                return Ok(number);
            }
            number += 1;
        }
        self.layout(sort).unranked.push(datum.clone());
        Ok(number)
    }

    /// The sorts of the fields of each constructor.
    pub(super) fn constructors(&self, sort: SortId) -> Vec<Vec<SortId>> {
        match self.terms.kind(sort) {
            SortKind::ExtInt => vec![vec![], vec![SortId::INT], vec![]],
            SortKind::Tree(label) => vec![vec![], vec![label, sort, sort]],
            _ => (self.terms.datatype(sort).iter().flat_map(|datatype| &datatype.constructors))
                .map(|constructor| constructor.fields.iter().map(|field| field.sort).collect())
                .collect(),
        }
    }

    pub(in crate::model) fn field_sorts(&self, sort: SortId, constructor: u32) -> Vec<SortId> {
        self.terms.field_sorts(sort, constructor).unwrap_or_else(|| {
            self.constructors(sort).into_iter().nth(constructor as usize).unwrap_or_default()
        })
    }

    fn cases(&mut self, sort: SortId) -> Rc<[Case]> {
        if let Some(cases) = &self.layout(sort).cases {
            return cases.clone();
        }
        let mut cases = Vec::new();
        for (constructor, sorts) in (0..).zip(self.constructors(sort)) {
            let fields: Vec<_> = sorts.into_iter().map(|s| (s, self.finite_size(s))).collect();
            let size = fields.iter().map(|field| field.1.clone()).product();
            cases.push(Case { constructor, fields, size });
        }
        cases.sort_by_key(|case| case.size.is_none());
        if cases.len() > 1 && cases[0].size.is_none() {
            cases.swap(0, self.shallowest_constructor(sort));
        }
        self.layout(sort).cases.insert(cases.into()).clone()
    }

    /// The constructor of a value of least depth. Code 0 must use it, or decoding would not end.
    fn shallowest_constructor(&self, sort: SortId) -> usize {
        let needs = |sort| match self.terms.kind(sort) {
            SortKind::Datatype(_) => self.constructors(sort),
            SortKind::Array(_, cell) => vec![vec![cell]],
            _ => vec![vec![]],
        };
        let (mut open, mut seen, mut next) = (vec![sort], Set::from_iter([sort]), 0);
        while let Some(&reached) = open.get(next) {
            open.extend(needs(reached).into_iter().flatten().filter(|&part| seen.insert(part)));
            next += 1;
        }
        let mut built = Set::default();
        loop {
            let way = |sort| needs(sort).iter().position(|n| n.iter().all(|p| built.contains(p)));
            let ready: Vec<SortId> = open.iter().copied().filter(|&s| way(s).is_some()).collect();
            if ready.is_empty() || ready.contains(&sort) {
                return way(sort).unwrap_or(0);
            }
            built.extend(ready);
            open.retain(|sort| !built.contains(sort));
        }
    }

    fn decode(&mut self, sort: SortId, code: Int, depth: usize) -> Outcome<Datum> {
        let scalar = match self.terms.kind(sort) {
            SortKind::Int | SortKind::BitVec(_) | SortKind::Declared(_) => Value::Int(code),
            SortKind::Bool => Value::Bool(code.is_one()),
            SortKind::Real => Value::Real(Arc::new(code.into())),
            SortKind::String if code.is_zero() => Value::Text("".into()),
            SortKind::String => Value::Text(format!("#{code}").into()),
            _ if code.is_zero() => return self.decode_default(sort),
            _ if depth > MAX_DEPTH || !self.fits(&code, sort) => return Err(NO_SUCH_VALUE),
            _ => return deep(|| self.decode_compound(sort, code, depth + 1)),
        };
        Ok(Datum::Scalar(scalar))
    }

    fn decode_default(&mut self, sort: SortId) -> Outcome<Datum> {
        if let Some(known) = self.defaults.get(&sort) {
            return Ok(known.clone());
        }
        let datum = deep(|| self.decode_compound(sort, Int::ZERO, 0))?;
        self.defaults.insert(sort, datum.clone());
        Ok(datum)
    }

    fn fits(&mut self, code: &Int, sort: SortId) -> bool {
        code.bit_len() <= CODE_BITS || self.finite_size(sort).is_some()
    }

    fn decode_compound(&mut self, sort: SortId, mut code: Int, depth: usize) -> Outcome<Datum> {
        self.tick();
        match self.terms.kind(sort) {
            SortKind::Seq(cell) if !code.is_zero() => {
                let cells = Table::constant(SortId::INT, self.default_of(cell)?);
                return Ok(self.sequence(Linear::of(code), Datum::Table(cells)));
            }
            SortKind::Vec(_) | SortKind::Seq(_) => return Ok(self.empty_vector(code.clone(), code)),
            _ => {}
        }
        if let Some((index, cell)) = self.terms.index_and_cell(sort) {
            return self.decode_table(index, cell, code, depth).map(Datum::Table);
        }
        let cases = self.cases(sort);
        let mut rest = &cases[..];
        while let [Case { size: Some(size), .. }, later @ ..] = rest
            && code >= *size
        {
            code -= size;
            rest = later;
        }
        let mut case = rest.first().ok_or(NO_SUCH_VALUE)?;
        if case.size.is_none() {
            case = &rest[&code % rest.len()];
            code /= rest.len();
        }
        let mut digit = |size: &Int| {
            let digit;
            (code, digit) = (&code).div_rem(size);
            digit
        };
        let digits: Vec<_> = case.fields.iter().map(|f| f.1.as_ref().map(&mut digit)).collect();
        let mut shares = deal_bits(&code, digits.iter().filter(|d| d.is_none()).count());
        let mut fields = Vec::new();
        for (digit, (sort, _)) in digits.into_iter().zip(&case.fields) {
            let code = digit.or_else(|| shares.next()).unwrap_or_default();
            fields.push(self.decode(*sort, code, depth)?);
        }
        Ok(self.compound(Tag::Constructor(case.constructor), &fields))
    }

    /// With infinitely many cells to choose from, the first key holds the code. Otherwise, with
    /// infinitely many keys, the code names the one that differs. Otherwise each key holds a digit.
    fn decode_table(
        &mut self,
        index: SortId,
        cell: SortId,
        mut code: Int,
        depth: usize,
    ) -> Outcome<Table> {
        let mut table = Table::constant(index, self.default_of(cell)?);
        if code.is_zero() {
            return Ok(table);
        }
        let Some(base) = self.finite_size(cell) else {
            return Ok(table.with(Int::ZERO, self.decode(cell, code, depth)?));
        };
        if self.layout(index).size == Size::Infinite {
            let key = self.decode(index, code - 1u8, depth)?;
            let position = self.position(&key, index)?.constant;
            return Ok(table.with(position, self.decode(cell, Int::ONE, depth)?));
        }
        for position in 0usize.. {
            let digit;
            (code, digit) = code.div_rem(&base);
            table = table.with(position.into(), self.decode(cell, digit, depth)?);
            if code.is_zero() {
                break;
            }
        }
        Ok(table)
    }

    /// The inverse of `decode`, for a datum that does not vary.
    fn encode(&mut self, datum: &Datum, sort: SortId) -> Outcome<Option<Int>> {
        let Datum::Scalar(scalar) = datum else {
            if let Some(known) = self.layout(sort).codes.get(datum) {
                return Ok(known.clone());
            }
            let code = deep(|| self.encode_compound(datum, sort))?;
            let code = code.filter(|code| *code >= Int::ZERO && self.fits(code, sort));
            self.layout(sort).codes.insert(datum.clone(), code.clone());
            return Ok(code);
        };
        let code = match scalar {
            Value::Bool(value) => Some(Int::from(*value)),
            Value::Int(number) => Some(number.clone()),
            Value::Real(number) => number.denominator().is_one().then(|| number.floor()),
            Value::Text(text) if text.is_empty() => Some(Int::ZERO),
            Value::Text(text) => (text.strip_prefix('#').and_then(|n| n.parse::<Int>().ok()))
                .filter(|code| !code.is_zero() && format!("#{code}") == **text),
            _ => return Err(ILL_SORTED),
        };
        Ok(code.filter(|code| *code >= Int::ZERO))
    }

    fn encode_compound(&mut self, datum: &Datum, sort: SortId) -> Outcome<Option<Int>> {
        self.tick();
        if let SortKind::Seq(cell) = self.terms.kind(sort) {
            let (sequence, blank) = (self.vector(datum)?, self.default_of(cell)?);
            let blank = Datum::Table(Table::constant(SortId::INT, blank));
            let is_blank = self.agree(&sequence.cells, &blank, SortId::INT, sequence.range())?;
            return Ok(is_blank.then_some(sequence.end.constant));
        }
        if let SortKind::Vec(_) = self.terms.kind(sort) {
            let vector = self.vector(datum)?;
            return Ok((vector.fst == vector.end).then_some(vector.fst.constant));
        }
        if let Some((index, cell)) = self.terms.index_and_cell(sort) {
            return self.encode_table(datum, index, cell);
        }
        let record = self.open(datum)?;
        // The code of a tree doubles in length with each level.
        if record.tag == Tag::Pump && record.fields[0].number()?.constant > CODE_BITS.into() {
            return Ok(None);
        }
        let (record, cases) = (self.unfold(record)?, self.cases(sort));
        let place = cases.iter().position(|case| Tag::Constructor(case.constructor) == record.tag);
        let place = place.ok_or(ILL_SORTED)?;
        let (mut low, mut scale, mut shares) = (Int::ZERO, Int::ONE, Vec::new());
        for (field, (sort, size)) in record.fields.iter().zip(&cases[place].fields) {
            match (self.encode(field, *sort)?, size) {
                (None, _) => return Ok(None),
                (Some(share), None) => shares.push(share),
                (Some(digit), Some(size)) => (low, scale) = (low + digit * &scale, scale * size),
            }
        }
        let mut code = low + scale * gather_bits(&shares);
        let finite = cases.iter().filter(|case| case.size.is_some()).count();
        if place >= finite {
            code = code * (cases.len() - finite) + (place - finite);
        }
        Ok(Some(cases[..place].iter().flat_map(|case| &case.size).fold(code, |sum, n| sum + n)))
    }

    fn encode_table(&mut self, datum: &Datum, index: SortId, cell: SortId) -> Outcome<Option<Int>> {
        let base = self.finite_size(cell);
        let digits = match (&base, self.finite_size(index).map(usize::try_from)) {
            (Some(base), _) if base.is_one() => return Ok(Some(Int::ZERO)),
            (Some(_), Some(Ok(keys))) if keys <= Size::MAX_BITS => keys,
            _ => CODE_BITS,
        };
        let (table, background) = (self.table(datum)?, self.default_of(cell)?);
        let spans = self.spans(&table);
        // A long span of a pattern that is not constant has too many cells that differ.
        let period = spans.iter().map(|span| span.pattern.cells().len()).max().unwrap_or(1);
        let Some(points) = self.exceptions(&spans, &background, (digits + 2) * (period + 1))?
        else {
            return Ok(None);
        };
        match (base, &points[..]) {
            (_, []) => Ok(Some(Int::ZERO)),
            (None, [(position, only)]) if position.is_zero() => self.encode(only, cell),
            (Some(base), _) if self.layout(index).size != Size::Infinite => {
                let mut code = Int::ZERO;
                for (position, held) in &points {
                    let place = usize::try_from(position).ok().filter(|&place| place < digits);
                    let (Some(place), Some(digit)) = (place, self.encode(held, cell)?) else {
                        return Ok(None);
                    };
                    code += digit * base.pow(place);
                }
                Ok(Some(code))
            }
            (Some(_), [(position, only)]) if self.encode(only, cell)? == Some(Int::ONE) => {
                let key = self.nth(index, position)?;
                Ok(self.encode(&key, index)?.map(|code| code + 1u8))
            }
            _ => Ok(None),
        }
    }
}

/// Deals the bits of a code out to `hands` numbers in turn.
fn deal_bits(code: &Int, hands: usize) -> impl Iterator<Item = Int> {
    (0..hands).map(move |hand| {
        let bits = (hand..code.bit_len()).step_by(hands).filter(|&bit| code.bit(bit));
        bits.map(|bit| Int::ONE << (bit / hands)).sum()
    })
}

fn gather_bits(hands: &[Int]) -> Int {
    let spread = |(hand, code): (usize, &Int)| -> Int {
        let bits = (0..code.bit_len()).filter(|&bit| code.bit(bit));
        bits.map(|bit| Int::ONE << (bit * hands.len() + hand)).sum()
    };
    hands.iter().enumerate().map(spread).sum()
}
