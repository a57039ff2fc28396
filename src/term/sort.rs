//! Sorts, datatypes, and how many values each has.

use super::{Int, Terms, deep};
use crate::budget::spend;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SortId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DatatypeId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SortKind {
    Bool,
    Int,
    Real,
    String,
    RegLan,
    ExtInt,
    BitVec(u32),
    /// The payload indexes the store's sort names.
    Declared(u32),
    /// Parametric datatypes are instantiated before they get here. Tuples are datatypes.
    Datatype(DatatypeId),
    Array(SortId, SortId),
    Set(SortId),
    Bag(SortId),
    Vec(SortId),
    Seq(SortId),
    Tree(SortId),
}

#[derive(Clone, Debug, Default)]
pub struct Datatype {
    /// `Tuple` for tuples.
    pub name: String,
    /// The sorts that a parametric datatype or a tuple was instantiated with.
    pub parameters: Vec<SortId>,
    pub is_tuple: bool,
    /// Whether the name is a whole `(_ ...)` form, which must not be quoted.
    pub is_indexed: bool,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub sort: SortId,
}

/// The number of values of a sort.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Size {
    Finite(Int),
    /// Finite, but with more than `Size::MAX_BITS` binary digits.
    Vast,
    Infinite,
    /// It depends on the size of a declared sort.
    Open,
}

impl Size {
    pub const MAX_BITS: usize = 1 << 17;

    fn of(count: Int) -> Size {
        use dashu_int::ops::BitTest;
        if count.bit_len() > Self::MAX_BITS { Size::Vast } else { Size::Finite(count) }
    }

    /// Sums and products behave alike on sizes that are not exact, since no sort is empty.
    fn combine(self, other: Size, exact: fn(Int, Int) -> Int) -> Size {
        match (self, other) {
            (Size::Infinite, _) | (_, Size::Infinite) => Size::Infinite,
            (Size::Open, _) | (_, Size::Open) => Size::Open,
            (Size::Finite(a), Size::Finite(b)) => Size::of(exact(a, b)),
            _ => Size::Vast,
        }
    }

    fn power(self, exponent: Size) -> Size {
        use dashu_int::ops::BitTest;
        match (self, exponent) {
            (Size::Finite(base), _) if base.is_one() => Size::Finite(base),
            (Size::Open, _) => Size::Open,
            (Size::Finite(base), Size::Finite(exponent)) => match usize::try_from(&exponent) {
                Ok(n) if n.saturating_mul(base.bit_len() - 1) <= Self::MAX_BITS => {
                    Size::of(base.pow(n))
                }
                _ => Size::Vast,
            },
            (base, exponent) => base.combine(exponent, |a, _| a),
        }
    }
}

impl SortId {
    pub const BOOL: SortId = SortId(0);
    pub const INT: SortId = SortId(1);
    pub const REAL: SortId = SortId(2);
    pub const STRING: SortId = SortId(3);
    pub const REG_LAN: SortId = SortId(4);
    pub const EXT_INT: SortId = SortId(5);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Terms {
    pub fn intern_sort(&mut self, kind: SortKind) -> SortId {
        SortId(self.sorts.insert_full(kind).0 as u32)
    }

    pub fn kind(&self, sort: SortId) -> SortKind {
        spend(1);
        self.sorts[sort.index()]
    }

    /// A new sort, distinct from any other of the same name.
    pub fn declare_sort(&mut self, name: &str) -> SortId {
        self.sort_names.push(name.to_owned());
        self.intern_sort(SortKind::Declared(self.sort_names.len() as u32 - 1))
    }

    /// A new sort that is written as `name` applied to `arguments`.
    pub fn declare_applied_sort(&mut self, name: &str, arguments: &[SortId]) -> SortId {
        let sort = self.declare_sort(name);
        self.sort_arguments.insert(sort, arguments.to_vec());
        sort
    }

    pub fn sort_arguments(&self, declared: SortId) -> &[SortId] {
        self.sort_arguments.get(&declared).map_or(&[], Vec::as_slice)
    }

    pub fn sort_name(&self, declared: u32) -> &str {
        &self.sort_names[declared as usize]
    }

    /// A new datatype. A recursive one starts without constructors and gets them from `datatype_mut`.
    pub fn declare_datatype(&mut self, datatype: Datatype) -> SortId {
        self.datatypes.push(datatype);
        self.intern_sort(SortKind::Datatype(DatatypeId(self.datatypes.len() as u32 - 1)))
    }

    pub fn datatype(&self, sort: SortId) -> Option<&Datatype> {
        match self.kind(sort) {
            SortKind::Datatype(id) => Some(&self.datatypes[id.0 as usize]),
            _ => None,
        }
    }

    pub fn datatype_mut(&mut self, sort: SortId) -> Option<&mut Datatype> {
        match self.kind(sort) {
            SortKind::Datatype(id) => Some(&mut self.datatypes[id.0 as usize]),
            _ => None,
        }
    }

    pub fn tuple_sort(&mut self, parts: &[SortId]) -> SortId {
        if let Some(&sort) = self.tuples.get(parts) {
            return sort;
        }
        let field = |(n, &sort): (usize, &SortId)| Field { name: n.to_string(), sort };
        let fields = parts.iter().enumerate().map(field).collect();
        let sort = self.declare_datatype(Datatype {
            name: "Tuple".to_owned(),
            parameters: parts.to_vec(),
            is_tuple: true,
            is_indexed: false,
            constructors: vec![Constructor { name: "tuple".to_owned(), fields }],
        });
        self.tuples.insert(parts.to_vec(), sort);
        sort
    }

    pub fn has_tuples(&self) -> bool {
        !self.tuples.is_empty()
    }

    /// The sorts of a constructor's fields.
    pub fn field_sorts(&self, sort: SortId, constructor: u32) -> Option<Vec<SortId>> {
        let constructor = self.datatype(sort)?.constructors.get(constructor as usize)?;
        Some(constructor.fields.iter().map(|field| field.sort).collect())
    }

    /// The sorts of a tuple's fields.
    pub fn columns(&self, tuple: SortId) -> Option<&[SortId]> {
        self.datatype(tuple).filter(|data| data.is_tuple).map(|data| &data.parameters[..])
    }

    /// The sort of the positions of a collection and of what it holds at each: a set holds `Bool`
    /// and a bag `Int`.
    pub fn index_and_cell(&self, sort: SortId) -> Option<(SortId, SortId)> {
        match self.kind(sort) {
            SortKind::Array(index, cell) => Some((index, cell)),
            SortKind::Set(element) => Some((element, SortId::BOOL)),
            SortKind::Bag(element) => Some((element, SortId::INT)),
            SortKind::Vec(cell) | SortKind::Seq(cell) => Some((SortId::INT, cell)),
            _ => None,
        }
    }

    /// Whether the values of a sort have bounds, with cells between them only.
    pub fn is_bounded(&self, sort: SortId) -> bool {
        matches!(self.kind(sort), SortKind::Vec(_) | SortKind::Seq(_))
    }

    pub fn size(&self, sort: SortId) -> Size {
        self.size_given(sort, &|_| Size::Open)
    }

    /// The size of a sort when each declared sort has the size that `declared` gives it.
    pub fn size_given(&self, sort: SortId, declared: &dyn Fn(SortId) -> Size) -> Size {
        self.size_within(sort, declared, &mut super::Map::default())
    }

    fn size_within(
        &self,
        sort: SortId,
        declared: &dyn Fn(SortId) -> Size,
        known: &mut super::Map<SortId, Size>,
    ) -> Size {
        if let Some(size) = known.get(&sort) {
            return size.clone();
        }
        // A sort that is met again while it is being measured is recursive.
        known.insert(sort, Size::Infinite);
        let mut of = |part: SortId| deep(|| self.size_within(part, declared, known));
        let two = Size::Finite(Int::from(2));
        let size = match self.kind(sort) {
            SortKind::Bool => two,
            SortKind::BitVec(width) => two.power(Size::Finite(width.into())),
            SortKind::Declared(_) => declared(sort),
            SortKind::Array(index, cell) => of(cell).power(of(index)),
            SortKind::Set(element) => two.power(of(element)),
            SortKind::Datatype(id) => {
                let constructors = self.datatypes[id.0 as usize].constructors.iter();
                constructors.fold(Size::Finite(Int::ZERO), |sum, constructor| {
                    let fields = constructor.fields.iter();
                    let product = fields.fold(Size::Finite(Int::ONE), |product, field| {
                        product.combine(of(field.sort), |a, b| a * b)
                    });
                    sum.combine(product, |a, b| a + b)
                })
            }
            _ => Size::Infinite,
        };
        known.insert(sort, size.clone());
        size
    }
}
