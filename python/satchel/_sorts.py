"""Sorts, and the values of declared ones."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeAlias

from ._native import Native, SatchelError
from ._text import Sexp, parsed, unquoted

# Each with its name: the fields of a constructor, and the constructors of a datatype.
Fields: TypeAlias = tuple[tuple[str, "Sort"], ...]
Constructors: TypeAlias = tuple[tuple[str, Fields], ...]


def symbol(name: str) -> str:
    """A name as SMT-LIB text."""
    if not name or name[0] in "?@" or "|" in name or "\\" in name:
        raise SatchelError(
            f"{name!r} cannot be a name: it is empty, begins with ? or @, or has | or \\"
        )
    if name in OPERATORS:
        return f"|{name}'|"
    return name if name.isascii() and name.isidentifier() and name not in RESERVED else f"|{name}|"


# A constant with one of these names would hide the operator, so it gets a prime.
OPERATORS = {"and", "bag", "concat", "distinct", "div", "false", "ite", "mod", "not", "or"}
OPERATORS |= {"select", "store", "to_real", "true", "tuple", "xor"}
RESERVED = {"_", "as", "let", "forall", "exists", "match", "par", "lambda"}
BUILT_IN = {"Bool", "Int", "Real", "String", "Set", "Bag", "Seq", "Array"}


@dataclass(frozen=True)
class Sort:
    """A sort. Make one with `IntSort`, `SetSort`, `DeclareSort` and so on."""

    kind: str
    parts: tuple["Sort", ...] = ()
    _width: int = 0
    # The datatypes that were declared together. They mention each other by name alone.
    _family: tuple[tuple[str, Constructors], ...] = ()

    def __repr__(self) -> str:
        if self.parts:
            return f"({self.kind} {' '.join(map(repr, self.parts))})"
        return f"(_ BitVec {self._width})" if self._width else symbol(self.kind)

    def declared(self) -> list["Sort"]:
        """The declared sorts within this one."""
        if self.parts or self._width or self.kind in BUILT_IN:
            return [sort for part in self.parts for sort in part.declared()]
        return [self]

    def _constructors(self) -> dict[str, dict[str, "Sort"]]:
        family = dict(self._family)

        def whole(sort: Sort) -> Sort:
            if sort.kind in family and sort.declared() == [sort]:
                return replace(self, kind=sort.kind)
            return replace(sort, parts=tuple(map(whole, sort.parts)))

        own = family.get(self.kind, ())
        return {name: {field: whole(sort) for field, sort in fields} for name, fields in own}

    def _needs(self) -> list["Sort"]:
        """The sorts that its declaration mentions and does not declare."""
        fields = [sort for _, own in self._family for _, fields in own for _, sort in fields]
        names = dict(self._family)
        return [sort for field in fields for sort in field.declared() if sort.kind not in names]

    def _declaration(self) -> str:
        def constructor(name: str, fields: Fields) -> str:
            return f"({symbol(name)}{''.join(f' ({symbol(f)} {sort})' for f, sort in fields)})"

        if not self._family:
            return f"(declare-sort {self} 0)"
        heads = " ".join(f"({symbol(name)} 0)" for name, _ in self._family)
        bodies = (" ".join(constructor(*each) for each in own) for _, own in self._family)
        return f"(declare-datatypes ({heads}) ({' '.join(f'({body})' for body in bodies)}))"


class Predefined(Sort):
    """One of the language's other sorts, by its text."""

    def __repr__(self) -> str:
        return self.kind

    def declared(self) -> list[Sort]:
        return []


@dataclass(frozen=True)
class Element:
    """A value of a declared sort."""

    sort: Sort
    number: int

    def __repr__(self) -> str:
        return f"{self.sort.kind}_{self.number}"


@dataclass(frozen=True)
class Data:
    """A value of a datatype. Its fields are also its attributes and its items."""

    sort: Sort
    constructor: str
    fields: tuple[Any, ...] = ()

    def __getitem__(self, field: str) -> Any:  # noqa: ANN401
        names = self.sort._constructors().get(self.constructor, ())
        return dict(zip(names, self.fields, strict=False))[field]

    def __getattr__(self, field: str) -> Any:  # noqa: ANN401
        if field.startswith("__") or field not in self.sort._constructors().get(
            self.constructor, ()
        ):
            raise AttributeError(field)
        return self[field]

    def __repr__(self) -> str:
        fields = ", ".join(map(repr, self.fields))
        return f"{self.constructor}({fields})" if fields else self.constructor


BOOL, INT, REAL, STRING = Sort("Bool"), Sort("Int"), Sort("Real"), Sort("String")
REGEX = Predefined("RegLan")


def read_sort(sexp: Sexp, named: Mapping[str, Sort]) -> Sort:
    match sexp:
        case ["_", "BitVec", str(width)]:
            return BitVecSort(int(width))
        case [str(kind), *parts] if parts and kind != "_":
            return Sort(kind, tuple(read_sort(part, named) for part in parts))
    name = unquoted(sexp)
    return named.get(name) or (Sort(name) if name in BUILT_IN else Predefined(name))


@lru_cache(maxsize=4096)
def result_sort(operator: str, arguments: tuple[Sort, ...]) -> Sort:
    """The solver knows the operators, so it is asked, about constants of these sorts."""
    native, named = Native(), dict[str, Sort]()

    def declare(sort: Sort) -> None:
        if sort.kind not in named:
            for need in sort._needs():
                declare(need)
            native.execute(sort._declaration())
            named.update({name: replace(sort, kind=name) for name, _ in sort._family})
            named[sort.kind] = sort

    constants = ["re.all" if sort == REGEX else f"?{at}" for at, sort in enumerate(arguments)]
    for constant, sort in zip(constants, arguments, strict=True):
        for declared in sort.declared():
            declare(declared)
        if sort != REGEX:
            native.execute(f"(declare-const {constant} {sort})")
    term = f"({operator} {' '.join(constants)})" if constants else operator
    by_text = {unquoted(repr(sort)): sort for sort in named.values()}
    return read_sort(parsed(native.sort_of(term))[0], by_text)


def BoolSort() -> Sort:
    return BOOL


def IntSort() -> Sort:
    return INT


def RealSort() -> Sort:
    return REAL


def StringSort() -> Sort:
    """Strings, with literals and equality only."""
    return STRING


def DeclareSort(name: str) -> Sort:
    """A sort of unknown size."""
    if name in BUILT_IN:
        raise SatchelError(f"{name} is a built-in sort")
    symbol(name)
    return Sort(name)


def SetSort(element: Sort) -> Sort:
    """Finite sets."""
    return Sort("Set", (element,))


def BagSort(element: Sort) -> Sort:
    """Finite multisets."""
    return Sort("Bag", (element,))


def SeqSort(cell: Sort) -> Sort:
    """Finite sequences."""
    return Sort("Seq", (cell,))


def ArraySort(index: Sort, cell: Sort) -> Sort:
    return Sort("Array", (index, cell))


def BitVecSort(width: int) -> Sort:
    if width < 1:
        raise SatchelError("a bit-vector has at least one bit")
    return Sort("BitVec", _width=width)


def RelationSort(*columns: Sort) -> Sort:
    """Finite sets of tuples."""
    return SetSort(tuple_sort(columns))


def tuple_sort(columns: tuple[Sort, ...]) -> Sort:
    if not columns:
        raise SatchelError("a tuple needs at least one column")
    return Sort("Tuple", columns)
