"""Models, and their values as Python's."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain, repeat
from typing import Any

from ._build import Card, Filter, Min
from ._native import SatchelError
from ._session import Session
from ._sorts import INT, Data, Element, SetSort, Sort
from ._terms import Expr, FuncDecl, Operand, Val

LONGEST_REPR = 120
SORT_COMMANDS = ("(declare-sort", "(declare-datatype", "(define-sort")
DEFINITIONS = ("(define-fun", "(define-const")


class Table(Mapping[Any, Any]):
    """The value of a bag or an array. It lists the keys at which it differs from `default`."""

    def __init__(self, cells: dict[Any, Any], default: object) -> None:
        self._cells = cells
        self.default: Any = default

    def __getitem__(self, key: object) -> Any:  # noqa: ANN401
        return self._cells.get(key, self.default)

    def __contains__(self, key: object) -> bool:
        return key in self._cells

    def __iter__(self) -> Iterator[Any]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def __eq__(self, other: object) -> bool:
        has_other_default = isinstance(other, Table) and other.default != self.default
        return not has_other_default and super().__eq__(other) is True

    def __hash__(self) -> int:
        return hash(frozenset(self._cells))

    def __repr__(self) -> str:
        return f"Table({self._cells!r}, default={self.default!r})"


class View:
    """A collection that is too large to list. Each question about it goes to the model."""

    def __init__(self, model: "Model", term: Expr, text: str) -> None:
        self._model, self._term, self._text = model, term, text

    @property
    def size(self) -> int:
        """As `len`, which Python limits to 63 bits."""
        size: int = self._model[Card(self._term)]
        return size

    def __len__(self) -> int:
        return self.size

    def __bool__(self) -> bool:
        return True

    def __contains__(self, element: Operand) -> bool:
        return self._model[self._term.contains(element)] is True

    def __getitem__(self, key: "Operand | slice") -> Any:  # noqa: ANN401
        if self._term.sort().kind == "Seq" and isinstance(key, int):
            key = range(self.size)[key]
        return self._model[self._term[key]]

    def __iter__(self) -> Iterator[Any]:
        """The cells of a sequence, or the different elements of a set or a bag."""
        sort = self._term.sort()
        if sort.kind == "Array":
            raise TypeError("an array has no end: ask for its cells")
        if sort.kind == "Seq":
            return (self[index] for index in range(self.size))
        return self._elements(Expr("bag.to_set", SetSort(*sort.parts), [self._term]))

    def _elements(self, support: Expr) -> Iterator[Any]:
        whole = left = self._term if self._term.sort().kind == "Set" else support
        sort = whole.sort().parts[0]
        while self._model[Card(left)]:
            element = self._model[Min(left) if sort == INT else Expr("set.choose", sort, [left])]
            yield element
            left = Filter(Val(element).__lt__, whole) if sort == INT else left - [element]

    def __repr__(self) -> str:
        sort, text = self._term.sort(), " ".join(self._text.split())
        text = text if len(text) <= LONGEST_REPR else text[:LONGEST_REPR] + "..."
        return f"<{sort}{'' if sort.kind == 'Array' else f' of size {self.size:,}'}: {text}>"


class Model:
    """The values that satisfied a check. It stays valid when the solver moves on."""

    def __init__(self, session: Session) -> None:
        self._live: Session | None = session
        self._names = dict(session.names)
        self._script: list[str] = []
        self._definitions: str | SatchelError = ""

    def __getitem__(self, term: Operand) -> Any:  # noqa: ANN401
        """The value of any term."""
        session, term = self._live or self._copy, Val(term)
        kind, content = session.native.value(session.text(term))
        if kind == "huge":
            return View(self, term, content)
        return converted((kind, content), term.sort(), is_key=False)

    eval = evaluate = __getitem__

    def __iter__(self) -> Iterator[Expr]:
        """The constants."""
        functions = (name for name in self._names.values() if isinstance(name, FuncDecl))
        return (function() for function in functions if not function.parameters)

    def __repr__(self) -> str:
        if self._live is not None:
            return self._live.native.describe_model().rstrip()
        return "\n".join(f"{constant} = {self[constant]!r}" for constant in self)

    def _leave_solver(self) -> None:
        """Keeps the definitions, which the solver is about to lose."""
        session, self._live = self._live, None
        if session is not None:
            self._names, self._script = dict(session.names), list(session.script)
            try:
                self._definitions = session.native.execute("(get-model)").strip()[1:-1]
            except SatchelError as error:
                self._definitions = error

    @cached_property
    def _copy(self) -> Session:
        if isinstance(self._definitions, SatchelError):
            raise self._definitions
        session = Session()
        sorts = [command for command in self._script if command.startswith(SORT_COMMANDS)]
        defined = [command for command in self._script if command.startswith(DEFINITIONS)]
        session.native.execute("\n".join([*sorts, self._definitions, *defined, "(check-sat)"]))
        session.names.update(self._names)
        return session


def integer(digits: str) -> int:
    # Python refuses to read a long integer, but not a long decimal.
    return int(Decimal(digits))


def converted(value: tuple[str, Any], sort: Sort, is_key: bool) -> object:
    """A sequence is a list, or a tuple where it has to be hashed."""
    kind, content = value

    def keys(values: list[tuple[str, Any]]) -> list[object]:
        return [converted(each, (*sort.parts, sort)[0], is_key=True) for each in values]

    def cells(values: list[tuple[str, Any]]) -> list[object]:
        return [converted(each, (sort, *sort.parts)[-1], is_key) for each in values]

    match kind:
        case "integer":
            return integer(content)
        case "real":
            return Fraction(integer(content[0]), integer(content[1]))
        case "element":
            return Element(sort, integer(content))
        case "data":
            is_tuple = sort.kind == "Tuple" and bool(sort.parts)
            # A script's datatype does not tell us the sorts of its fields.
            sorts = sort.parts if is_tuple else sort._constructors().get(content[0], {}).values()
            pairs = zip(content[1], chain(sorts, repeat(sort)), strict=False)
            fields = tuple(converted(*pair, is_key=True) for pair in pairs)
            return fields if is_tuple else Data(sort, content[0], fields)
        case "huge":
            raise SatchelError("a part of this value is too large to list: ask for that part")
        case "set":
            return frozenset(keys(content))
        case "sequence":
            return tuple(cells(content)) if is_key else cells(content)
        case "bag":
            return Table(dict(zip(keys(content[0]), map(integer, content[1]), strict=True)), 0)
        case "array":
            listed = dict(zip(keys(content[0]), cells(content[1]), strict=True))
            return Table(listed, cells([content[2]])[0])
    return content
