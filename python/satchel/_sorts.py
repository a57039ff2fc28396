"""Sorts, and the elements of declared ones."""

from dataclasses import dataclass

from ._native import SatchelError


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
OPERATORS = set("and bag distinct div false ite mod not or select store to_real true xor".split())  # noqa: SIM905
RESERVED = {"_", "as", "let", "forall", "exists", "match", "par", "lambda"}
BUILT_IN = {"Bool", "Int", "Real", "String", "Set", "Bag", "Seq", "Array"}


@dataclass(frozen=True)
class Sort:
    """A sort. Make one with `IntSort`, `SetSort`, `DeclareSort` and so on."""

    kind: str
    parts: tuple["Sort", ...] = ()

    def __repr__(self) -> str:
        if self.parts:
            return f"({self.kind} {' '.join(map(repr, self.parts))})"
        return symbol(self.kind)

    def declared(self) -> list["Sort"]:
        """The declared sorts within this one."""
        if self.kind not in BUILT_IN:
            return [self]
        return [sort for part in self.parts for sort in part.declared()]


@dataclass(frozen=True)
class Element:
    """A value of a declared sort."""

    sort: Sort
    number: int

    def __repr__(self) -> str:
        return f"{self.sort.kind}_{self.number}"


BOOL, INT, REAL, STRING = Sort("Bool"), Sort("Int"), Sort("Real"), Sort("String")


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
