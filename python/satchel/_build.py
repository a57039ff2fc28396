"""The functions that make terms, named as in Z3's Python module where it has them."""

import itertools
from collections.abc import Callable, Iterable
from typing import TypeAlias

from ._native import SatchelError
from ._sorts import BOOL, INT, REAL, STRING, ArraySort, BagSort, SeqSort, SetSort, Sort
from ._terms import Expr, FuncDecl, Operand, Val, alike, bind, operator

Operands: TypeAlias = "Operand | Iterable[Operand]"
Mapper: TypeAlias = Callable[[Expr], Operand]

_variables = itertools.count()


def Const(name: str, sort: Sort) -> Expr:
    return FuncDecl(name, (), sort)()


def Consts(names: str, sort: Sort) -> list[Expr]:
    """A constant for each word."""
    return [Const(name, sort) for name in names.split()]


def Function(name: str, *signature: Sort) -> FuncDecl:
    """An uninterpreted function. The last sort is that of its result."""
    if not signature:
        raise SatchelError("a function needs the sort of its result")
    return FuncDecl(name, signature[:-1], signature[-1])


def Bool(name: str) -> Expr:
    return Const(name, BOOL)


def Bools(names: str) -> list[Expr]:
    return Consts(names, BOOL)


def Int(name: str) -> Expr:
    return Const(name, INT)


def Ints(names: str) -> list[Expr]:
    return Consts(names, INT)


def Real(name: str) -> Expr:
    return Const(name, REAL)


def Reals(names: str) -> list[Expr]:
    return Consts(names, REAL)


def String(name: str) -> Expr:
    return Const(name, STRING)


def Set(name: str, element: Sort = INT) -> Expr:
    return Const(name, SetSort(element))


def Sets(names: str, element: Sort = INT) -> list[Expr]:
    return Consts(names, SetSort(element))


def Bag(name: str, element: Sort = INT) -> Expr:
    return Const(name, BagSort(element))


def Seq(name: str, cell: Sort = INT) -> Expr:
    return Const(name, SeqSort(cell))


def Array(name: str, index: Sort = INT, cell: Sort = INT) -> Expr:
    return Const(name, ArraySort(index, cell))


def flattened(values: Iterable[Operands]) -> list[Operand]:
    """Several arguments, or lists of them."""
    flat: list[Operand] = []
    for value in values:
        if isinstance(value, Expr | str) or not isinstance(value, Iterable):
            flat.append(value)
        else:
            flat.extend(value)
    return flat


def And(*formulas: Operands) -> Expr:
    parts = [Val(formula, BOOL) for formula in flattened(formulas)]
    return Expr("and", BOOL, parts) if len(parts) > 1 else (*parts, Val(True))[0]


def Or(*formulas: Operands) -> Expr:
    parts = [Val(formula, BOOL) for formula in flattened(formulas)]
    return Expr("or", BOOL, parts) if len(parts) > 1 else (*parts, Val(False))[0]


def Not(formula: Operand) -> Expr:
    return ~Val(formula)


def Implies(premise: Operand, conclusion: Operand) -> Expr:
    return Expr("=>", BOOL, [Val(premise, BOOL), Val(conclusion, BOOL)])


def If(condition: Operand, then: Operand, otherwise: Operand) -> Expr:
    branches = alike(then, otherwise)
    return Expr("ite", branches[0].sort(), [Val(condition, BOOL), *branches])


def Distinct(*values: Operands) -> Expr:
    parts = flattened(values)
    return Expr("distinct", BOOL, alike(*parts)) if len(parts) > 1 else Val(True)


def listed(variables: Expr | Iterable[Expr]) -> list[Expr]:
    return [variables] if isinstance(variables, Expr) else list(variables)


def ForAll(variables: Expr | Iterable[Expr], body: Operand) -> Expr:
    return bind("forall", listed(variables), Val(body, BOOL), BOOL)


def Exists(variables: Expr | Iterable[Expr], body: Operand) -> Expr:
    return bind("exists", listed(variables), Val(body, BOOL), BOOL)


def Lambda(variable: Expr, body: Operand) -> Expr:
    """The array whose cell at `variable` is `body`."""
    cell = Val(body)
    return bind("lambda", [variable], cell, ArraySort(variable.sort(), cell.sort()))


def tabulated(function: Mapper, sort: Sort) -> Expr:
    variable = Const(f"x!{next(_variables)}", sort)
    return Lambda(variable, function(variable))


def parts_of(collection: Expr, *kinds: str) -> tuple[Sort, ...]:
    if not isinstance(collection, Expr) or collection.sort().kind not in kinds:
        raise SatchelError(f"expected a term of kind {' or '.join(kinds)}, found {collection}")
    return collection.sort().parts


def K(index: Sort, value: Operand) -> Expr:
    """The array with `value` in every cell."""
    sort = ArraySort(index, Val(value).sort())
    return Expr(f"(as const {sort})", sort, [Val(value)])


def Store(array: Expr, index: Operand, value: Operand) -> Expr:
    indices, cells = parts_of(array, "Array")
    return Expr("store", array.sort(), [array, Val(index, indices), Val(value, cells)])


def Range(lo: Operand, hi: Operand) -> Expr:
    """The set of the integers from `lo` up to, but without, `hi`."""
    return Expr("set.range", SetSort(INT), [Val(lo, INT), Val(hi, INT) - 1])


def Card(collection: Operand) -> Expr:
    """The size of a set or a bag, or the length of a sequence."""
    term = Val(collection)
    return Expr(operator("size", term), INT, [term])


def Min(collection: Expr) -> Expr:
    """The least integer of a set or a bag; unspecified if there is none."""
    return Expr(operator("min", collection), INT, [collection])


def Max(collection: Expr) -> Expr:
    """The greatest integer of a set or a bag; unspecified if there is none."""
    return Expr(operator("max", collection), INT, [collection])


def Filter(keep: Mapper, collection: Expr) -> Expr:
    """The part of a set, a bag or a sequence for whose elements `keep` gives a true formula."""
    predicate = tabulated(keep, parts_of(collection, "Set", "Bag", "Seq")[0])
    return Expr(operator("filter", collection), collection.sort(), [predicate, collection])


def BagOf(collection: Expr, *bounds: Operand) -> Expr:
    """A set or a sequence as a bag, or the cells of an array from `lo` up to `hi`."""
    sort = BagSort(parts_of(collection, *(["Array"] if bounds else ["Set", "Seq"]))[-1])
    head = {"Set": "bag.from_set", "Seq": "seq.bagof", "Array": "array.bagof"}
    return Expr(head[collection.sort().kind], sort, [collection, *(Val(b, INT) for b in bounds)])


def Sum(*values: Operands, of: Mapper | None = None) -> Expr:
    """The total of some numbers, of a set, a bag or a sequence, or of `array, lo, hi`.

    With `of`, each element or cell counts for what that function gives.
    """
    terms = flattened(values)
    first = terms[0] if terms else None
    if not isinstance(first, Expr) or not first.sort().parts:
        numbers = alike(*([of(Val(term)) for term in terms] if of else terms), 0)
        return Expr("+", numbers[0].sort(), numbers) if terms else numbers[0]
    kind, weigh = first.sort().kind, of or (lambda element: element)
    if len(terms) != (3 if kind == "Array" else 1):
        raise SatchelError("write Sum(collection), or Sum(array, lo, hi)")
    if kind in ("Set", "Bag"):
        weights = tabulated(weigh, first.sort().parts[0])
        return Expr(f"{kind.lower()}.sum", weights.sort().parts[1], [weights, first])
    bounds = [Val(bound, INT) for bound in terms[1:] or (0, Card(first))]
    cells = tabulated(lambda index: weigh(first[index]), INT)
    return Expr("array.sum", cells.sort().parts[1], [cells, *bounds])
