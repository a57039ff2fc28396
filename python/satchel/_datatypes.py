"""Records, enumerations, recursive datatypes, tuples and relations."""

from collections.abc import Iterable
from typing import Any

from ._build import Const
from ._native import SatchelError
from ._sorts import (
    BOOL,
    INT,
    DeclareSort,
    Fields,
    RelationSort,
    Sort,
    result_sort,
    symbol,
    tuple_sort,
)
from ._terms import Apply, Expr, FuncDecl, SortOperator


class DatatypeSort(Sort):
    """Its constructors, their fields and their tests `is_C` are its attributes."""

    def __getattr__(self, name: str) -> Any:  # noqa: ANN401
        for at, (constructor, fields) in enumerate(
            () if name[:2] == "__" else self._constructors().items()
        ):
            if name == constructor:
                return self.constructor(at) if fields else self.constructor(at)()
            if name == f"is_{constructor}":
                return self.recognizer(at)
            if name in fields:
                return self.accessor(at, list(fields).index(name))
        raise AttributeError(name)

    def num_constructors(self) -> int:
        return len(self._constructors())

    def constructor(self, number: int) -> FuncDecl:
        name, fields = list(self._constructors().items())[number]
        return SortOperator(symbol(name), tuple(fields.values()), self)

    def recognizer(self, number: int) -> FuncDecl:
        return SortOperator(f"(_ is {self.constructor(number).name})", (self,), BOOL)

    def accessor(self, number: int, field: int) -> FuncDecl:
        name, sort = list(list(self._constructors().values())[number].items())[field]
        return SortOperator(symbol(name), (self,), sort)


class Datatype:
    """A datatype in the making. It may be the sort of a field, its own too."""

    def __init__(self, name: str) -> None:
        self._name = DeclareSort(name)
        self._constructors: list[tuple[str, Fields]] = []

    def declare(self, constructor: str, *fields: "tuple[str, Sort | Datatype]") -> None:
        sorts = (
            (name, sort._name if isinstance(sort, Datatype) else sort) for name, sort in fields
        )
        self._constructors.append((constructor, tuple(sorts)))

    def create(self) -> DatatypeSort:
        return CreateDatatypes(self)[0]


def CreateDatatypes(*datatypes: Datatype) -> tuple[DatatypeSort, ...]:
    """Datatypes that mention each other."""
    if not datatypes:
        raise SatchelError("there is no datatype to create")
    family = tuple((each._name.kind, tuple(each._constructors)) for each in datatypes)
    sorts = tuple(DatatypeSort(name, _family=family) for name, _ in family)
    # The solver refuses a datatype without a value now, and not at some later use.
    result_sort("ite", (BOOL, sorts[0], sorts[0]))
    return sorts


def EnumSort(name: str, values: Iterable[str]) -> tuple[DatatypeSort, list[Expr]]:
    datatype = Datatype(name)
    for value in values:
        datatype.declare(value)
    sort = datatype.create()
    return sort, [sort.constructor(at)() for at in range(sort.num_constructors())]


def TupleSort(name: str, columns: Iterable[Sort]) -> tuple[Sort, FuncDecl, list[FuncDecl]]:
    """The sort, its constructor and its projections. Unlike in Z3, the name is no part of it."""
    sort = tuple_sort(tuple(columns))
    projections: list[FuncDecl] = [
        SortOperator(f"(_ tuple.select {at})", (sort,), part) for at, part in enumerate(sort.parts)
    ]
    return sort, SortOperator("tuple", sort.parts, sort), projections


def Relation(name: str, *columns: Sort) -> Expr:
    """A finite set of tuples: pairs of integers, unless sorts are given."""
    return Const(name, RelationSort(*columns or (INT, INT)))


def Join(left: Expr, right: Expr) -> Expr:
    """Joins on the last column of one relation and the first of the other, and drops both."""
    return Apply("rel.join", left, right)


def Transpose(relation: Expr) -> Expr:
    return Apply("rel.transpose", relation)


def TransitiveClosure(relation: Expr) -> Expr:
    return Apply("rel.tclosure", relation)
