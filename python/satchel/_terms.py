"""Terms, which belong to no solver, and the Python operators on them."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import chain, repeat
from typing import NoReturn, TypeAlias

from ._native import SatchelError
from ._sorts import BOOL, INT, REAL, STRING, Data, Element, Sort, result_sort, symbol

Operand: TypeAlias = "Expr | int | float | Fraction | str | Element | Data | Collection[Operand]"

# What each of Python's operators is called at each kind of sort. The solver checks the sorts.
SPELLINGS = {
    "+": {"Int": "+", "BitVec": "bvadd", "Bag": "bag.union_disjoint", "Seq": "seq.++"},
    "-": {"Int": "-", "BitVec": "bvsub", "Set": "set.minus", "Bag": "bag.difference_subtract"},
    "*": {"Int": "*", "BitVec": "bvmul"},
    "/": {"Int": "div", "Real": "/", "BitVec": "bvsdiv"},
    "//": {"Int": "div"},
    "%": {"Int": "mod", "BitVec": "bvsmod"},
    "&": {"Bool": "and", "BitVec": "bvand", "Set": "set.inter", "Bag": "bag.inter_min"},
    "|": {"Bool": "or", "BitVec": "bvor", "Set": "set.union", "Bag": "bag.union_max"},
    "^": {"Bool": "xor", "BitVec": "bvxor"},
    "~": {"Bool": "not", "BitVec": "bvnot"},
    "<<": {"BitVec": "bvshl"},
    ">>": {"BitVec": "bvashr"},
    "<=": {"Int": "<=", "BitVec": "bvsle", "Set": "set.subset", "Bag": "bag.subbag"},
    "<": {"Int": "<", "BitVec": "bvslt"},
    "size": {"Set": "set.card", "Bag": "bag.card", "Seq": "seq.len"},
    "concatenation": {"BitVec": "concat", "Seq": "seq.++", "RegLan": "re.++"},
}
for _name, _ours in {"+": "++", "-": "diff", "&": "inter", "|": "union", "~": "comp"}.items():
    SPELLINGS[_name]["RegLan"] = f"re.{_ours}"


@dataclass(frozen=True)
class FuncDecl:
    """A function, or with no parameters the name of a constant."""

    name: str
    parameters: tuple[Sort, ...]
    result: Sort

    def __call__(self, *arguments: Operand) -> "Expr":
        return Expr(symbol(self.name), self.result, self._fitted(arguments), (self,))

    def _fitted(self, arguments: Sequence[Operand]) -> list["Expr"]:
        if len(arguments) != len(self.parameters):
            raise SatchelError(f"{self.name} takes {len(self.parameters)} argument(s)")
        return [Val(value, sort) for value, sort in zip(arguments, self.parameters, strict=True)]


class SortOperator(FuncDecl):
    """A function that comes with its sort, such as a constructor. Its name is SMT-LIB text."""

    def __call__(self, *arguments: Operand) -> "Expr":
        return Expr(self.name, self.result, self._fitted(arguments))


@dataclass(frozen=True)
class RecFuncDecl(FuncDecl):
    """A recursive function."""

    # Once it is defined: the constants that stand for its parameters, and then its body.
    _definition: list["Expr"] = field(default_factory=list, compare=False, repr=False)


@dataclass(frozen=True)
class Command:
    """A declaration or definition from a script, with the earlier names that it mentions."""

    text: str
    sorts: tuple[str, ...]
    functions: tuple[str, ...]
    needs: tuple["Name", ...] = field(compare=False)


@dataclass(frozen=True, repr=False)
class ScriptSort(Sort):
    """A sort of which we have only the command that made it."""

    origin: Command = field(kw_only=True)


Name: TypeAlias = FuncDecl | Sort | Command


class Expr:
    """A term. Operators build larger ones, and Python values may stand on either side."""

    __slots__ = ("_arguments", "_head", "_names", "_sort")

    def __init__(
        self,
        head: str,
        sort: Sort,
        arguments: Sequence["Expr"] = (),
        names: Sequence[Name] = (),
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

    def __lshift__(self, other: Operand) -> "Expr":
        return binary("<<", self, other)

    def __rlshift__(self, other: Operand) -> "Expr":
        return binary("<<", other, self)

    def __rshift__(self, other: Operand) -> "Expr":
        return binary(">>", self, other)

    def __rrshift__(self, other: Operand) -> "Expr":
        return binary(">>", other, self)

    def __le__(self, other: Operand) -> "Expr":
        return binary("<=", self, other)

    def __ge__(self, other: Operand) -> "Expr":
        return binary("<=", other, self)

    def __lt__(self, other: Operand) -> "Expr":
        if self._sort.parts:
            return (self <= other) & (self != other)
        return binary("<", self, other)

    def __gt__(self, other: Operand) -> "Expr":
        return alike(self, other)[1] < self

    def __neg__(self) -> "Expr":
        return binary("-", 0, self)

    def __abs__(self) -> "Expr":
        return Expr("ite", self._sort, [self < 0, -self, self])

    def __invert__(self) -> "Expr":
        return Apply(operator("~", self), self)

    def __getitem__(self, index: "Operand | slice") -> "Expr":
        """A cell, a slice of a sequence, the count in a bag, a column, or a field by its name."""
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
        if kind == "Tuple" and isinstance(index, int):
            return Apply(f"(_ tuple.select {index})", self)
        if self._sort._family and isinstance(index, str):
            return Apply(symbol(index), self)
        raise SatchelError(f"a term of sort {self._sort} has no cells")

    def contains(self, element: Operand) -> "Expr":
        """That a set, a bag or a sequence has the element."""
        if self._sort.kind == "Seq":
            return Expr("seq.contains", BOOL, [self, Val([element], self._sort)])
        return Apply(prefixed("member", self), Val(element, self._sort.parts[0]), self)


class Binder(Expr):
    """Its body is a scope of its own, so it is spelled at once, and kept only for `substitute`."""

    __slots__ = ("_binder", "_body", "_variables")

    def __init__(self, binder: str, variables: Sequence[Expr], body: Expr, sort: Sort) -> None:
        (pairs, text), free = spell_within(variables, body)
        super().__init__(f"({binder} {pairs} {text})", sort, (), free)
        self._binder, self._variables, self._body = binder, variables, body


def Apply(operator: str, *arguments: Operand) -> Expr:
    """Any operator of the language, such as `seq.rev` or `(_ rotate_left 3)`."""
    terms = [Val(argument) for argument in arguments]
    return Expr(operator, result_sort(operator, tuple(term.sort() for term in terms)), terms)


def operator(name: str, operand: Expr) -> str:
    spellings, kind = SPELLINGS[name], operand.sort().kind
    found = spellings.get(kind) or (spellings.get("Int") if kind == "Real" else None)
    if found is None:
        raise SatchelError(f"`{name}` does not apply to the sort {operand.sort()}")
    return found


def prefixed(name: str, collection: Expr) -> str:
    """The operator of this name for a set, a bag or a sequence."""
    if collection.sort().kind not in ("Set", "Bag", "Seq"):
        raise SatchelError(f"`{name}` does not apply to the sort {collection.sort()}")
    return f"{collection.sort().kind.lower()}.{name}"


def binary(name: str, left: Operand, right: Operand) -> Expr:
    terms = alike(left, right)
    return Apply(operator(name, terms[0]), *terms)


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
        case int() if sort is not None and sort._width:
            return Expr(f"(_ bv{Decimal(value % 2**sort._width):f} {sort._width})", sort)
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
        case Data():
            sorts = value.sort._constructors().get(value.constructor, {}).values()
            fields = [
                Val(*pair) for pair in zip(value.fields, chain(sorts, repeat(None)), strict=False)
            ]
            return Expr(symbol(value.constructor), value.sort, fields)
        case Sequence() if sort is not None and sort.kind == "Tuple" and sort.parts:
            return SortOperator("tuple", sort.parts, sort)(*value)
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


def spell(root: Expr) -> tuple[str, list[Name]]:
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


def spell_within(variables: Sequence[Expr], body: Expr) -> tuple[tuple[str, str], list[Name]]:
    """The texts of some constants as variables and of a term over them, and the other names."""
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
    return (f"({pairs})", text), [*sorts, *free]


def with_values(text: str, sort: Sort, names: Sequence[Name], values: Mapping[str, Expr]) -> Expr:
    """A term given as text, in which some symbols stand for other terms."""
    spelled = {name: spell(value) for name, value in values.items()}
    pairs = " ".join(f"({name} {value})" for name, (value, _) in spelled.items())
    needed = [name for _, own in spelled.values() for name in own]
    return Expr(f"(let ({pairs}) {text})" if values else text, sort, (), [*names, *needed])


def is_constant(term: object) -> bool:
    if not isinstance(term, Expr) or term._arguments or not term._names:
        return False
    name = term._names[0]
    return isinstance(name, FuncDecl) and symbol(name.name) == term._head
