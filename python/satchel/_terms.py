"""Terms, which belong to no solver, and the Python operators on them."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NoReturn, TypeAlias

from ._native import SatchelError
from ._sorts import BOOL, INT, REAL, STRING, Element, Sort, symbol

Operand: TypeAlias = "Expr | bool | int | float | Fraction | str | Element | Collection[Operand]"

# For each of Python's operators, ours at each kind of sort.
OPERATORS = {
    "+": {"Int": "+", "Real": "+", "Bag": "bag.union_disjoint", "Seq": "seq.++"},
    "-": {"Int": "-", "Real": "-", "Set": "set.minus", "Bag": "bag.difference_subtract"},
    "*": {"Int": "*", "Real": "*"},
    "/": {"Int": "div", "Real": "/"},
    "//": {"Int": "div"},
    "%": {"Int": "mod"},
    "&": {"Bool": "and", "Set": "set.inter", "Bag": "bag.inter_min"},
    "|": {"Bool": "or", "Set": "set.union", "Bag": "bag.union_max"},
    "^": {"Bool": "xor"},
    "<=": {"Int": "<=", "Real": "<=", "Set": "set.subset", "Bag": "bag.subbag"},
    "<": {"Int": "<", "Real": "<"},
    "size": {"Set": "set.card", "Bag": "bag.card", "Seq": "seq.len"},
    "member": {"Set": "set.member", "Bag": "bag.member"},
    "filter": {"Set": "set.filter", "Bag": "bag.filter", "Seq": "seq.filter"},
    "min": {"Set": "set.min", "Bag": "bag.min"},
    "max": {"Set": "set.max", "Bag": "bag.max"},
}


@dataclass(frozen=True)
class FuncDecl:
    """An uninterpreted function, or with no parameters the name of a constant."""

    name: str
    parameters: tuple[Sort, ...]
    result: Sort

    def __call__(self, *arguments: Operand) -> "Expr":
        if len(arguments) != len(self.parameters):
            raise SatchelError(f"{self.name} takes {len(self.parameters)} argument(s)")
        terms = [Val(value, sort) for value, sort in zip(arguments, self.parameters, strict=True)]
        return Expr(symbol(self.name), self.result, terms, (self,))


class Expr:
    """A term. Operators build larger ones, and Python values may stand on either side."""

    __slots__ = ("_arguments", "_head", "_names", "_sort")

    def __init__(
        self,
        head: str,
        sort: Sort,
        arguments: Sequence["Expr"] = (),
        names: Sequence[FuncDecl | Sort] = (),
    ) -> None:
        self._head, self._sort, self._arguments = head, sort, tuple(arguments)
        # What the head needs to have been declared.
        self._names = (*names, *sort.declared())

    def sort(self) -> Sort:
        return self._sort

    def sexpr(self) -> str:
        """The term as SMT-LIB text."""
        return spell(self)[0]

    def __repr__(self) -> str:
        return self.sexpr()

    def __hash__(self) -> int:
        return id(self)

    def __bool__(self) -> NoReturn:
        raise TypeError("a term has no truth value: use &, | and ~, and split a < b < c in two")

    def __iter__(self) -> NoReturn:
        raise TypeError("a term cannot be iterated: ask a model for its value")

    def __contains__(self, _: object) -> NoReturn:
        raise TypeError("`in` must give True or False: write collection.contains(x)")

    def __eq__(self, other: Operand) -> "Expr":  # type: ignore[override]
        return Expr("=", BOOL, alike(self, other))

    def __ne__(self, other: Operand) -> "Expr":  # type: ignore[override]
        return Expr("distinct", BOOL, alike(self, other))

    def __add__(self, other: Operand) -> "Expr":
        return binary("+", self, other)

    def __radd__(self, other: Operand) -> "Expr":
        return binary("+", other, self)

    def __sub__(self, other: Operand) -> "Expr":
        return binary("-", self, other)

    def __rsub__(self, other: Operand) -> "Expr":
        return binary("-", other, self)

    def __mul__(self, other: Operand) -> "Expr":
        return binary("*", self, other)

    def __rmul__(self, other: Operand) -> "Expr":
        return binary("*", other, self)

    def __truediv__(self, other: Operand) -> "Expr":
        return binary("/", self, other)

    def __rtruediv__(self, other: Operand) -> "Expr":
        return binary("/", other, self)

    def __floordiv__(self, other: Operand) -> "Expr":
        return binary("//", self, other)

    def __rfloordiv__(self, other: Operand) -> "Expr":
        return binary("//", other, self)

    def __mod__(self, other: Operand) -> "Expr":
        return binary("%", self, other)

    def __rmod__(self, other: Operand) -> "Expr":
        return binary("%", other, self)

    def __and__(self, other: Operand) -> "Expr":
        return binary("&", self, other)

    def __rand__(self, other: Operand) -> "Expr":
        return binary("&", other, self)

    def __or__(self, other: Operand) -> "Expr":
        return binary("|", self, other)

    def __ror__(self, other: Operand) -> "Expr":
        return binary("|", other, self)

    def __xor__(self, other: Operand) -> "Expr":
        return binary("^", self, other)

    def __rxor__(self, other: Operand) -> "Expr":
        return binary("^", other, self)

    def __le__(self, other: Operand) -> "Expr":
        return binary("<=", self, other, BOOL)

    def __ge__(self, other: Operand) -> "Expr":
        return binary("<=", other, self, BOOL)

    def __lt__(self, other: Operand) -> "Expr":
        if self._sort.parts:
            return (self <= other) & (self != other)
        return binary("<", self, other, BOOL)

    def __gt__(self, other: Operand) -> "Expr":
        return alike(self, other)[1] < self

    def __neg__(self) -> "Expr":
        return binary("-", 0, self)

    def __abs__(self) -> "Expr":
        return Expr("ite", self._sort, [self < 0, -self, self])

    def __invert__(self) -> "Expr":
        return Expr("not", BOOL, [Val(self, BOOL)])

    def __getitem__(self, index: "Operand | slice") -> "Expr":
        """The cell of an array or a sequence, the count in a bag, or a slice of a sequence."""
        kind, parts = self._sort.kind, self._sort.parts
        if isinstance(index, slice):
            if kind != "Seq" or index.step is not None:
                raise SatchelError("only a sequence has slices, and they have no step")
            start = Val(0 if index.start is None else index.start, INT)
            stop = Expr("seq.len", INT, [self]) if index.stop is None else Val(index.stop, INT)
            return Expr("seq.extract", self._sort, [self, start, stop - start])
        if kind == "Array":
            return Expr("select", parts[1], [self, Val(index, parts[0])])
        if kind == "Seq":
            return Expr("seq.nth", parts[0], [self, Val(index, INT)])
        if kind == "Bag":
            return Expr("bag.count", INT, [Val(index, parts[0]), self])
        raise SatchelError(f"a term of sort {self._sort} has no cells")

    def contains(self, element: Operand) -> "Expr":
        """That a set, a bag or a sequence has the element."""
        if self._sort.kind == "Seq":
            return Expr("seq.contains", BOOL, [self, Val([element], self._sort)])
        return Expr(operator("member", self), BOOL, [Val(element, self._sort.parts[0]), self])


def operator(name: str, operand: Expr) -> str:
    found = OPERATORS[name].get(operand.sort().kind)
    if found is None:
        raise SatchelError(f"`{name}` does not apply to the sort {operand.sort()}")
    return found


def binary(name: str, left: Operand, right: Operand, result: Sort | None = None) -> Expr:
    terms = alike(left, right)
    return Expr(operator(name, terms[0]), result or terms[0].sort(), terms)


def alike(*values: Operand) -> list[Expr]:
    """The values as terms of one sort."""
    written = [value.sort() for value in values if isinstance(value, Expr)]
    sort = written[0] if written else Val(values[0]).sort()
    if sort == INT and (REAL in written or any(isinstance(v, float | Fraction) for v in values)):
        sort = REAL
    return [Val(value, sort) for value in values]


def Val(value: Operand, sort: Sort | None = None) -> Expr:
    """A Python value as a term: a number, a string, a set, a `Counter` or a list."""
    term = value if isinstance(value, Expr) else literal(value, sort)
    if sort == REAL and term.sort() == INT:
        return Expr("to_real", REAL, [term])
    if sort is not None and term.sort() != sort:
        raise SatchelError(f"expected a term of sort {sort}, found {term} of sort {term.sort()}")
    return term


def literal(value: object, sort: Sort | None) -> Expr:
    match value:
        case bool():
            return Expr(str(value).lower(), BOOL)
        case int():
            # Python refuses to print a long integer, but not a long decimal.
            digits = format(Decimal(abs(value)), "f")
            return Expr(digits if value >= 0 else f"(- {digits})", INT)
        case float() | Fraction():
            parts = (Fraction(str(value)) if isinstance(value, float) else value).as_integer_ratio()
            return Expr("/", REAL, [Val(part, REAL) for part in parts])
        case str():
            is_plain = [" " <= each <= "~" and each not in '"\\' for each in value]
            pairs = zip(value, is_plain, strict=True)
            text = "".join(each if plain else f"\\u{{{ord(each):x}}}" for each, plain in pairs)
            return Expr(f'"{text}"', STRING)
        case Element():
            return Expr(f"(as |@{value.sort.kind}_{value.number}| {value.sort})", value.sort)
        case Collection():
            return collection(value, sort)
    raise SatchelError(f"{value!r} is not a term")


def collection(values: Collection[Operand], sort: Sort | None) -> Expr:
    if sort is None or sort.kind not in ("Set", "Bag", "Seq"):
        if not values:
            raise SatchelError("an empty collection needs a sort: write Val(value, sort)")
        kind = "Seq" if isinstance(values, Sequence) else "Set"
        sort = Sort("Bag" if isinstance(values, Mapping) else kind, (alike(*values)[0].sort(),))
    terms, prefix = [Val(value, sort.parts[0]) for value in values], sort.kind.lower()
    empty = Expr(f"(as {prefix}.empty {sort})", sort)
    if not terms:
        return empty
    if sort.kind == "Set":
        return Expr("set.insert", sort, [*terms, empty])
    if sort.kind == "Seq":
        return Expr("seq.++", sort, [*(Expr("seq.unit", sort, [term]) for term in terms), empty])
    counts = values.values() if isinstance(values, Mapping) else [1] * len(terms)
    parts = [Expr("bag", sort, [x, Val(n, INT)]) for x, n in zip(terms, counts, strict=True)]
    return Expr("bag.union_disjoint", sort, [*parts, empty])


def subterms(root: Expr) -> Iterator[Expr]:
    """Each once, arguments first."""
    seen, stack = set(), [(root, False)]
    while stack:
        term, is_expanded = stack.pop()
        if is_expanded:
            yield term
        elif id(term) not in seen:
            seen.add(id(term))
            stack.append((term, True))
            stack.extend((argument, False) for argument in reversed(term._arguments))


def spell(root: Expr) -> tuple[str, list[FuncDecl | Sort]]:
    """A term as text, with a `let` for each shared part, and the names that it needs."""
    order = list(subterms(root))
    uses = Counter(id(argument) for term in order for argument in term._arguments)
    shared = [term for term in order if uses[id(term)] > 1 and (term._arguments or is_long(term))]
    labels = {id(term): f"?{number}" for number, term in enumerate(shared)}
    stack: list[Expr | str] = [")" * len(shared)]
    stack.append(root)
    for term in reversed(shared):
        stack += [")) ", *opened(term), f"(let (({labels[id(term)]} "]
    pieces = []
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif id(item) in labels:
            pieces.append(labels[id(item)])
        else:
            stack += opened(item)
    return "".join(pieces), list(dict.fromkeys(name for term in order for name in term._names))


def is_long(leaf: Expr) -> bool:
    return len(leaf._head) > 40


def opened(term: Expr) -> list[Expr | str]:
    """The parts of a term's text, the last first."""
    if not term._arguments:
        return [term._head]
    spaced: list[Expr | str] = [")"]
    for argument in reversed(term._arguments):
        spaced += [argument, " "]
    return [*spaced, f"({term._head}"]


def bind(binder: str, variables: Sequence[Expr], body: Expr, sort: Sort) -> Expr:
    """Constants serve as the variables. The body is a scope of its own, so it is spelled now."""
    if not variables or not all(map(is_constant, variables)):
        raise SatchelError("the variables of a binder must be one or more constants")
    bound = [variable._names[0] for variable in variables]
    text, names = spell(body)
    free = [name for name in names if name not in bound]
    heads = [variable._head for variable in variables]
    if any(isinstance(name, FuncDecl) and symbol(name.name) in heads for name in free):
        raise SatchelError("a bound variable has the name of a constant of another sort")
    pairs = " ".join(f"({variable._head} {variable.sort()})" for variable in variables)
    sorts = [sort for variable in variables for sort in variable.sort().declared()]
    return Expr(f"({binder} ({pairs}) {text})", sort, (), [*sorts, *free])


def is_constant(term: object) -> bool:
    if not isinstance(term, Expr) or term._arguments or not term._names:
        return False
    name = term._names[0]
    return isinstance(name, FuncDecl) and symbol(name.name) == term._head
