//! Sort checking: the arguments that each operator takes and the sort that it gives. This is also
//! where integers become reals or extended integers, and where chains become binary terms.

use smallvec::SmallVec;

use super::{BvOp, Family, Op, Rational, SortId, SortKind, TermId, Terms};

const BOOL: SortId = SortId::BOOL;
const INT: SortId = SortId::INT;
const REAL: SortId = SortId::REAL;
const EXT_INT: SortId = SortId::EXT_INT;
const REG_LAN: SortId = SortId::REG_LAN;

/// The widest bit-vector.
pub const MAX_WIDTH: u32 = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub enum Mismatch {
    /// The least number of arguments, and the greatest if there is one.
    Arity(usize, Option<usize>),
    /// The argument at this position should have had this sort.
    Sort(usize, SortId),
    /// The argument at this position should have been what the text describes.
    Kind(usize, &'static str),
    /// The result would be wider than `MAX_WIDTH`, or have no bits.
    Width,
}

type Checked<T> = Result<T, Mismatch>;

impl Terms {
    /// The term at the sort `wanted`, if it has that sort or is an integer that can take it.
    pub fn coerce(&mut self, term: TermId, wanted: SortId) -> Option<TermId> {
        match (self.sort(term), wanted) {
            (found, _) if found == wanted => Some(term),
            (INT, REAL) => Some(match self.as_int(term).cloned() {
                Some(value) => self.decimal(Rational::from(value)),
                None => self.make(Op::ToReal, &[term], REAL),
            }),
            (INT, EXT_INT) => Some(self.make(Op::ExtFinite, &[term], EXT_INT)),
            _ => None,
        }
    }

    /// Checks and builds an operator whose sort follows from its arguments. `family` restricts an
    /// operator that serves both sets and bags.
    pub fn apply(&mut self, op: Op, family: Family, args: &[TermId]) -> Checked<TermId> {
        Call { terms: self, op, family, args: args.into() }.build()
    }
}

impl SortId {
    /// Whether collections and datatypes may hold values of this sort.
    pub fn is_element(self) -> bool {
        self != REG_LAN && self != EXT_INT
    }
}

struct Call<'a> {
    terms: &'a mut Terms,
    op: Op,
    family: Family,
    args: SmallVec<[TermId; 4]>,
}

fn arity(op: Op) -> (usize, Option<usize>) {
    use BvOp as B;
    use Op::*;
    let exactly = match op {
        And | Or => return (0, None),
        Add | Sub | Mul | Distinct | ReConcat | ReUnion | ReInter => return (1, None),
        Union | Inter | UnionDisjoint | SeqConcat => return (1, None),
        Implies | Xor | Eq | Le | Lt | Div | RealDiv | ReDiff | Minus | Remove => return (2, None),
        Bv(B::Concat | B::And | B::Or | B::Xor | B::Add | B::Sub | B::Mul) => return (2, None),
        Select | Star => return (2, None),
        Store => return (3, None),
        Copies => return (1, Option::Some(2)),
        SeqIndexOf => return (2, Option::Some(3)),
        True | False | ReEps | ReNone | ReAllChar | ReAll | ExtBottom | ExtTop => 0,
        Bv(B::Not | B::Neg | B::ToNat | B::FromInt(_) | B::Extract(..) | B::Repeat(_)) => 1,
        Bv(B::ZeroExtend(_) | B::SignExtend(_) | B::RotateLeft(_) | B::RotateRight(_)) => 1,
        Bv(_) | Mod | HasSum | HasMin | HasMax | VecGet | VecMap | Count | Member | Subset => 2,
        Prefix | Filter | All | Some | Image | Range | TreeCount | Sum | Product => 2,
        SeqPrefix | SeqSuffix | SeqContains | SeqLastIndexOf | SeqFilter => 2,
        SeqExtract | SeqUpdate | SeqReplace | SeqReplaceAll | SeqOfArray | SeqFold | Fold => 3,
        Ite | ArraySum | ArrayCount | ArrayMin | ArrayMax | ArrayBagOf | ArrayIndices | InRe => 3,
        VecSet | VecConst | VecOfArray | VecSlice | TreeNode | Window => 3,
        EqRange => 4,
        _ => 1,
    };
    (exactly, Option::Some(exactly))
}

impl Call<'_> {
    fn sort(&self, at: usize) -> SortId {
        self.terms.sort(self.args[at])
    }

    fn kind(&self, at: usize) -> SortKind {
        self.terms.kind(self.sort(at))
    }

    fn of(&mut self, kind: SortKind) -> SortId {
        self.terms.intern_sort(kind)
    }

    fn expect(&mut self, at: usize, sort: SortId) -> Checked<()> {
        self.args[at] = self.terms.coerce(self.args[at], sort).ok_or(Mismatch::Sort(at, sort))?;
        Ok(())
    }

    /// The first arguments have these sorts; gives `result`.
    fn takes(&mut self, sorts: &[SortId], result: SortId) -> Checked<SortId> {
        sorts.iter().enumerate().try_for_each(|(at, &sort)| self.expect(at, sort))?;
        Ok(result)
    }

    fn each(&mut self, from: usize, sort: SortId) -> Checked<SortId> {
        (from..self.args.len()).try_for_each(|at| self.expect(at, sort))?;
        Ok(sort)
    }

    /// The one sort of the arguments from `from` on.
    fn alike(&mut self, from: usize) -> Checked<SortId> {
        let mut sort = self.sort(from);
        if sort == INT {
            let mut sorts = (from..self.args.len()).map(|at| self.sort(at));
            sort = sorts.find(|&other| other == REAL || other == EXT_INT).unwrap_or(INT);
        } else if sort == REG_LAN {
            return Err(Mismatch::Kind(from, "any sort but RegLan"));
        }
        self.each(from, sort)
    }

    fn numeric(&mut self) -> Checked<SortId> {
        match (0..self.args.len()).find(|&at| !matches!(self.sort(at), INT | REAL)) {
            Some(at) => Err(Mismatch::Kind(at, "Int or Real")),
            None => self.alike(0),
        }
    }

    fn ordered(&mut self) -> Checked<SortId> {
        match self.kind(0) {
            SortKind::Int | SortKind::Real | SortKind::ExtInt => self.alike(0),
            SortKind::Set(INT) | SortKind::Bag(INT) => self.alike(0),
            _ => Err(Mismatch::Kind(0, "a number, or a set or bag of Int")),
        }
    }

    fn element(&self, at: usize) -> Checked<SortId> {
        let sort = Some(self.sort(at)).filter(|sort| sort.is_element());
        sort.ok_or(Mismatch::Kind(at, "any sort but RegLan and ExtInt"))
    }

    fn array(&self, at: usize) -> Checked<(SortId, SortId)> {
        match self.kind(at) {
            SortKind::Array(index, cell) => Ok((index, cell)),
            _ => Err(Mismatch::Kind(at, "an array or a function")),
        }
    }

    /// The result sort of a function from `domain`, which must be `range` when that is given.
    fn function(&mut self, at: usize, domain: SortId, range: Option<SortId>) -> Checked<SortId> {
        let range = range.map_or_else(|| self.array(at).map(|(_, cell)| cell), Ok)?;
        let sort = self.of(SortKind::Array(domain, range));
        self.expect(at, sort)?;
        Ok(range)
    }

    /// `[array, lo, hi]`; gives the sort of the cells.
    fn ranged(&mut self, cell: Option<SortId>) -> Checked<SortId> {
        let cell = self.function(0, INT, cell)?;
        self.each(1, INT)?;
        Ok(cell)
    }

    fn cell(&self, at: usize) -> Checked<SortId> {
        match (self.kind(at), self.family) {
            (SortKind::Vec(cell), Family::Vec) | (SortKind::Seq(cell), Family::Seq) => Ok(cell),
            (_, Family::Seq) => Err(Mismatch::Kind(at, "a sequence")),
            _ => Err(Mismatch::Kind(at, "a vector")),
        }
    }

    /// A vector or a sequence, whichever the operator is for.
    fn row(&mut self, cell: SortId) -> SortId {
        self.of(if self.family == Family::Seq { SortKind::Seq(cell) } else { SortKind::Vec(cell) })
    }

    /// `Real` if the argument's cells are, and otherwise `Int`.
    fn amount(&self, at: usize) -> SortId {
        match self.terms.index_and_cell(self.sort(at)) {
            Some((_, REAL)) => REAL,
            _ => INT,
        }
    }

    /// `[f, start, collection]`, where `f` takes the result so far before or after the element.
    fn fold(&mut self, element: SortId, result_first: bool) -> Checked<SortId> {
        let inner = self.terms.kind(self.array(0)?.1);
        let SortKind::Array(_, result) = inner else {
            return Err(Mismatch::Kind(0, "a function of two arguments"));
        };
        let (first, second) = if result_first { (result, element) } else { (element, result) };
        let rest = self.of(SortKind::Array(second, result));
        self.function(0, first, Some(rest))?;
        self.expect(1, result).and(Ok(result))
    }

    fn label(&self, at: usize) -> Checked<SortId> {
        match self.kind(at) {
            SortKind::Tree(label) => Ok(label),
            _ => Err(Mismatch::Kind(at, "a tree")),
        }
    }

    fn member(&self, at: usize) -> Checked<SortId> {
        match (self.kind(at), self.family) {
            (SortKind::Set(element), Family::Set | Family::Any) => Ok(element),
            (SortKind::Bag(element), Family::Bag | Family::Any) => Ok(element),
            (_, Family::Set) => Err(Mismatch::Kind(at, "a set")),
            (_, Family::Bag) => Err(Mismatch::Kind(at, "a bag")),
            _ => Err(Mismatch::Kind(at, "a set or a bag")),
        }
    }

    fn columns(&self, at: usize) -> Checked<Vec<SortId>> {
        let columns = self.terms.columns(self.member(at)?).map(<[SortId]>::to_vec);
        columns.ok_or(Mismatch::Kind(at, "a set or bag of tuples"))
    }

    /// A set or bag of `element`, whichever the argument is.
    fn like(&mut self, at: usize, element: SortId) -> SortId {
        match self.kind(at) {
            SortKind::Set(_) => self.of(SortKind::Set(element)),
            _ => self.of(SortKind::Bag(element)),
        }
    }

    fn width(&self, at: usize) -> Checked<u64> {
        match self.kind(at) {
            SortKind::BitVec(width) => Ok(width.into()),
            _ => Err(Mismatch::Kind(at, "a bit-vector")),
        }
    }

    fn bits(&mut self, width: u64) -> Checked<SortId> {
        match u32::try_from(width) {
            Ok(width @ 1..=MAX_WIDTH) => Ok(self.of(SortKind::BitVec(width))),
            _ => Err(Mismatch::Width),
        }
    }

    fn build(mut self) -> Checked<TermId> {
        let ((least, most), count) = (arity(self.op), self.args.len());
        if count < least || most.is_some_and(|most| count > most) {
            return Err(Mismatch::Arity(least, most));
        }
        match (self.op, count) {
            (Op::Select, _) => return self.select(count - 1),
            (Op::Store, _) => return self.store(),
            (Op::Bv(BvOp::Concat), _) => return self.concat(),
            (Op::SeqIndexOf, 2) => self.args.push(TermId::ZERO),
            (Op::Sub, 1) => self.op = Op::Neg,
            (Op::Copies, 1) => (self.op, self.family) = (Op::Singleton, Family::Bag),
            _ => {}
        }
        let sort = self.result()?;
        let Call { terms, op, args, .. } = self;
        Ok(match (op, &args[..]) {
            (Op::And, []) | (Op::Distinct, [_]) => TermId::TRUE,
            (Op::Or, []) => TermId::FALSE,
            (_, &[only]) if most.is_none() && op != Op::Neg => only,
            (Op::ToReal, &[only]) => only,
            (Op::Eq | Op::Le | Op::Lt, [_, _, _, ..]) => {
                let links: Vec<_> = args.windows(2).map(|two| terms.make(op, two, BOOL)).collect();
                terms.make(Op::And, &links, BOOL)
            }
            (Op::Implies, [premises @ .., last]) => {
                premises.iter().rfold(*last, |rest, &first| terms.make(op, &[first, rest], sort))
            }
            (Op::Xor | Op::Div | Op::RealDiv | Op::ReDiff | Op::Bv(_), [first, rest @ ..])
                if !rest.is_empty() =>
            {
                rest.iter().fold(*first, |left, &right| terms.make(op, &[left, right], sort))
            }
            _ => terms.make(op, &args, sort),
        })
    }

    /// Reads through so many nested arrays.
    fn select(&mut self, indices: usize) -> Checked<TermId> {
        self.array(0)?;
        let mut array = self.args[0];
        for at in 1..=indices {
            let SortKind::Array(index, cell) = self.terms.kind(self.terms.sort(array)) else {
                let values = self.args.len() - indices - 1;
                return Err(Mismatch::Arity(2 + values, Some(at + values)));
            };
            self.expect(at, index)?;
            array = self.terms.make(Op::Select, &[array, self.args[at]], cell);
        }
        Ok(array)
    }

    fn store(&mut self) -> Checked<TermId> {
        let last = self.args.len() - 1;
        let mut read = self.select(last - 1)?;
        self.expect(last, self.terms.sort(read))?;
        let mut written = self.args[last];
        for &index in self.args[1..last].iter().rev() {
            read = self.terms.args(read)[0];
            written = self.terms.make(Op::Store, &[read, index, written], self.terms.sort(read));
        }
        Ok(written)
    }

    fn concat(&mut self) -> Checked<TermId> {
        let (mut whole, mut width) = (self.args[0], self.width(0)?);
        for at in 1..self.args.len() {
            width += self.width(at)?;
            let sort = self.bits(width)?;
            whole = self.terms.make(self.op, &[whole, self.args[at]], sort);
        }
        Ok(whole)
    }

    fn result(&mut self) -> Checked<SortId> {
        use Op::*;
        match self.op {
            True | False | Not | And | Or | Implies | Xor => self.each(0, BOOL),
            Eq | Distinct => self.alike(0).and(Ok(BOOL)),
            Ite => self.expect(0, BOOL).and_then(|()| self.alike(1)),
            Add | Sub | Neg | Mul | Abs => self.numeric(),
            Div | Mod => self.each(0, INT),
            RealDiv | ToReal => self.each(0, REAL),
            Le | Lt => self.ordered().and(Ok(BOOL)),
            ToInt => self.takes(&[REAL], INT),
            IsInt => self.takes(&[REAL], BOOL),
            Bv(op) => self.bit_vector(op),
            EqRange => {
                self.function(0, INT, None)?;
                self.takes(&[self.sort(0), self.sort(0), INT, INT], BOOL)
            }
            HasSum | HasMin | HasMax => {
                let sort = self.of(SortKind::Array(self.array(0)?.0, self.amount(0)));
                self.takes(&[sort, self.amount(0)], BOOL)
            }
            ArraySum | ArrayMin | ArrayMax | Window | Prefix => self.ranged(self.amount(0).into()),
            ArrayCount => self.ranged(BOOL.into()).and(Ok(INT)),
            ArrayIndices => self.ranged(BOOL.into()).map(|_| self.of(SortKind::Set(INT))),
            ArrayBagOf => self.ranged(None).map(|cell| self.of(SortKind::Bag(cell))),
            ExtRank | ExtNumber => self.takes(&[EXT_INT], INT),
            ExtFinite => self.takes(&[INT], EXT_INT),
            InRe => self.takes(&[INT, INT, REG_LAN], BOOL),
            ReAt if self.kind(0) == SortKind::Set(INT) => Ok(REG_LAN),
            ReAt => self.function(0, INT, BOOL.into()).and(Ok(REG_LAN)),
            ReConcat | ReUnion | ReInter | ReDiff | ReComp | ReLoop(..) => self.each(0, REG_LAN),
            ReEps | ReNone | ReAllChar | ReAll => Ok(REG_LAN),
            VecFst | VecEnd | VecLen => self.cell(0).and(Ok(INT)),
            VecGet => self.takes(&[self.sort(0), INT], self.cell(0)?),
            VecSet => self.takes(&[self.sort(0), INT, self.cell(0)?], self.sort(0)),
            VecConst => self.each(1, INT).and(self.element(0)).map(|x| self.of(SortKind::Vec(x))),
            VecOfArray => self.ranged(None).map(|cell| self.of(SortKind::Vec(cell))),
            VecSlice => self.cell(0).and(self.each(1, INT)).and(Ok(self.sort(0))),
            VecMap => self.function(0, self.cell(1)?, None).map(|cell| self.row(cell)),
            VecBagOf => self.cell(0).map(|cell| self.of(SortKind::Bag(cell))),
            VecSum => {
                let sort = self.row(self.amount(0));
                self.takes(&[sort], self.amount(0))
            }
            SeqUnit => self.element(0).map(|cell| self.row(cell)),
            SeqConcat | SeqRev | SeqReplace | SeqReplaceAll => self.cell(0).and(self.alike(0)),
            SeqExtract => self.cell(0).and(self.each(1, INT)).and(Ok(self.sort(0))),
            SeqUpdate => {
                self.cell(0).and(self.takes(&[self.sort(0), INT, self.sort(0)], self.sort(0)))
            }
            SeqPrefix | SeqSuffix | SeqContains => self.cell(0).and(self.alike(0)).and(Ok(BOOL)),
            SeqIndexOf => self.cell(0).and(self.takes(&[self.sort(0), self.sort(0), INT], INT)),
            SeqLastIndexOf => self.cell(0).and(self.alike(0)).and(Ok(INT)),
            SeqFilter => self.function(0, self.cell(1)?, BOOL.into()).and(Ok(self.sort(1))),
            SeqOfArray => self.ranged(None).map(|cell| self.row(cell)),
            SeqFold => self.fold(self.cell(2)?, true),
            ExtBottom | ExtTop => Ok(EXT_INT),
            Star => {
                let curry = |rest, _| self.terms.intern_sort(SortKind::Array(INT, rest));
                let predicate = (1..self.args.len()).fold(BOOL, curry);
                self.each(1, INT).and(self.takes(&[predicate], BOOL))
            }
            TreeNode => self.takes(&[self.label(1)?, self.sort(1), self.sort(1)], self.sort(1)),
            TreeSize => self.label(0).and(Ok(INT)),
            TreeSum => {
                let sort = self.of(SortKind::Tree(INT));
                self.takes(&[sort], INT)
            }
            TreeCount => self.function(0, self.label(1)?, BOOL.into()).and(Ok(INT)),
            TreeBagOf => self.label(0).map(|label| self.of(SortKind::Bag(label))),
            _ => self.set_or_bag(),
        }
    }

    fn set_or_bag(&mut self) -> Checked<SortId> {
        use Op::*;
        let extended = self.sort(0) == EXT_INT;
        match self.op {
            Singleton if self.family == Family::Set => Ok(self.of(SortKind::Set(self.element(0)?))),
            Singleton | Copies => {
                let element = if extended { INT } else { self.element(0)? };
                self.each(1, INT).map(|_| self.of(SortKind::Bag(element)))
            }
            Count | Member => {
                let result = if self.op == Count { INT } else { BOOL };
                match self.kind(1) {
                    SortKind::Bag(INT) if extended => self.member(1).and(Ok(result)),
                    _ => self.takes(&[self.member(1)?], result),
                }
            }
            Subset => self.member(0).and(self.alike(0)).and(Ok(BOOL)),
            Card => self.member(0).and(Ok(INT)),
            Union | Inter | Minus | UnionDisjoint | Remove => self.member(0).and(self.alike(0)),
            Support => self.member(0).map(|element| self.of(SortKind::Bag(element))),
            IsEmpty | IsSingleton => self.member(0).and(Ok(BOOL)),
            Filter => self.function(0, self.member(1)?, BOOL.into()).and(Ok(self.sort(1))),
            All | Some => self.function(0, self.member(1)?, BOOL.into()),
            Image => self.function(0, self.member(1)?, None).map(|image| self.like(1, image)),
            Sum => self.function(0, self.member(1)?, self.amount(0).into()),
            Fold => self.fold(self.member(2)?, false),
            Product => {
                let columns = [self.columns(0)?, self.columns(1)?].concat();
                let row = self.terms.tuple_sort(&columns);
                Ok(self.like(0, row))
            }
            TransitiveClosure => match self.columns(0)?[..] {
                [from, to] if from == to => Ok(self.sort(0)),
                _ => Err(Mismatch::Kind(0, "a set of pairs of one sort")),
            },
            Choose => self.member(0),
            Min | Max | Inf | Sup => {
                self.member(0)?;
                let sort = self.like(0, INT);
                self.takes(&[sort], if matches!(self.op, Min | Max) { INT } else { EXT_INT })
            }
            Range => self.each(0, INT).map(|_| self.of(SortKind::Set(INT))),
            _ => Err(Mismatch::Kind(0, "an explicit result sort")),
        }
    }

    fn bit_vector(&mut self, op: BvOp) -> Checked<SortId> {
        use BvOp::*;
        if let FromInt(width) = op {
            return self.expect(0, INT).and(self.bits(width.into()));
        }
        let width = self.width(0)?;
        match op {
            Extract(high, _) if u64::from(high) >= width => {
                Err(Mismatch::Kind(0, "a bit-vector that has the extracted bits"))
            }
            Extract(high, low) => self.bits((u64::from(high) + 1).saturating_sub(low.into())),
            Repeat(times) => self.bits(width * u64::from(times)),
            ZeroExtend(more) | SignExtend(more) => self.bits(width + u64::from(more)),
            ToNat => Ok(INT),
            Ule | Ult | Sle | Slt => self.alike(0).and(Ok(BOOL)),
            _ => self.alike(0),
        }
    }
}
