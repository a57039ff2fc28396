"""The functions that make terms, named as in Z3's Python module where it has them."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ._native import SatchelError
from ._sorts import BOOL, INT, REAL, STRING, ArraySort, BagSort, SeqSort, SetSort, Sort
from ._terms import (
    Apply,
    Binder,
    Expr,
    FuncDecl,
    Operand,
    RecFuncDecl,
    Val,
    alike,
    operator,
    prefixed,
    spell_within,
)

Operands: TypeAlias = "Operand | Iterable[Operand]"
Mapper: TypeAlias = Callable[[Expr], Operand] | Expr | Sequence[Operand] | Mapping[Any, Operand]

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


def RecFunction(name: str, *signature: Sort) -> RecFuncDecl:
    """A function that `RecAddDefinition` defines, before a solver meets it."""
    declared = Function(name, *signature)
    return RecFuncDecl(name, declared.parameters, declared.result)


def RecAddDefinition(
    function: RecFuncDecl, parameters: Expr | Iterable[Expr], body: Operand
) -> None:
    """The body may call this function and other recursive ones."""
    if not isinstance(function, RecFuncDecl) or function._definition:
        raise SatchelError("only a RecFunction can be defined, and only once")
    variables, term = function._fitted(listed(parameters)), Val(body, function.result)
    spell_within(variables, term)
    function._definition.extend([*variables, term])


def IntVal(value: int) -> Expr:
    return Val(value, INT)


def BoolVal(value: bool) -> Expr:
    return Val(value, BOOL)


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
    return ~Val(formula, BOOL)


def Implies(premise: Operand, conclusion: Operand) -> Expr:
    return Expr("=>", BOOL, [Val(premise, BOOL), Val(conclusion, BOOL)])


def If(condition: Operand, then: Operand, otherwise: Operand) -> Expr:
    branches = alike(then, otherwise)
    return Expr("ite", branches[0].sort(), [Val(condition, BOOL), *branches])


def Distinct(*values: Operands) -> Expr:
    parts = flattened(values)
    return Expr("distinct", BOOL, alike(*parts)) if len(parts) > 1 else Val(True)


def weighed(relation: str, terms: Iterable[tuple[Operand, int]], bound: int) -> Expr:
    pairs = [(Val(formula, BOOL), weight) for formula, weight in terms] or [(Val(False), 1)]
    numbers = " ".join(map(str, [bound, *(weight for _, weight in pairs)]))
    return Expr(f"(_ {relation} {numbers})", BOOL, [formula for formula, _ in pairs])


def PbEq(terms: Iterable[tuple[Operand, int]], total: int) -> Expr:
    """That the weights of the true formulas add up to `total`."""
    return weighed("pbeq", terms, total)


def PbLe(terms: Iterable[tuple[Operand, int]], most: int) -> Expr:
    return weighed("pble", terms, most)


def PbGe(terms: Iterable[tuple[Operand, int]], least: int) -> Expr:
    return weighed("pbge", terms, least)


def counted(relation: str, arguments: Iterable[Operands]) -> Expr:
    formulas = flattened(arguments)
    bound = formulas.pop() if formulas else None
    if not isinstance(bound, int) or isinstance(bound, bool):
        raise SatchelError("the last argument must be an integer")
    return weighed(relation, [(formula, 1) for formula in formulas], bound)


def AtMost(*arguments: Operands) -> Expr:
    """Formulas, and last how many of them may be true."""
    return counted("pble", arguments)


def AtLeast(*arguments: Operands) -> Expr:
    """Formulas, and last how many of them must be true."""
    return counted("pbge", arguments)


def listed(variables: Expr | Iterable[Expr]) -> list[Expr]:
    return [variables] if isinstance(variables, Expr) else list(variables)


def ForAll(variables: Expr | Iterable[Expr], body: Operand) -> Expr:
    return Binder("forall", listed(variables), Val(body, BOOL), BOOL)


def Exists(variables: Expr | Iterable[Expr], body: Operand) -> Expr:
    return Binder("exists", listed(variables), Val(body, BOOL), BOOL)


def Lambda(variable: Expr, body: Operand) -> Expr:
    """The array whose cell at `variable` is `body`."""
    cell = Val(body)
    return Binder("lambda", [variable], cell, ArraySort(variable.sort(), cell.sort()))


def fresh(sort: Sort) -> Expr:
    return Const(f"x!{next(_variables)}", sort)


def called(function: Mapper, argument: Expr) -> Expr:
    """A table gives 0 or false for a key that it lacks, or else its last value."""
    if isinstance(function, Expr):
        return function.contains(argument) if function.sort().kind == "Set" else function[argument]
    if callable(function):
        return Val(function(argument))
    table = function if isinstance(function, Mapping) else dict(enumerate(function))
    values = alike(*table.values()) if table else [Val(0)]
    sort = values[0].sort()
    result = Val(False) if sort == BOOL else Val(0, sort) if sort in (INT, REAL) else values[-1]
    for key, value in reversed(list(zip(table, values, strict=False))):
        result = If(argument == key, value, result)
    return result


def tabulated(function: Mapper, sort: Sort) -> Expr:
    variable = fresh(sort)
    return Lambda(variable, called(function, variable))


def parts_of(collection: Expr, *kinds: str) -> tuple[Sort, ...]:
    if not isinstance(collection, Expr) or collection.sort().kind not in kinds:
        raise SatchelError(f"expected a term of kind {' or '.join(kinds)}, found {collection}")
    return collection.sort().parts


def K(index: Sort, value: Operand) -> Expr:
    """The array with `value` in every cell."""
    sort = ArraySort(index, Val(value).sort())
    return Expr(f"(as const {sort})", sort, [Val(value)])


def Select(array: Expr, index: Operand) -> Expr:
    return array[index]


def Store(array: Expr, index: Operand, value: Operand) -> Expr:
    indices, cells = parts_of(array, "Array")
    return Expr("store", array.sort(), [array, Val(index, indices), Val(value, cells)])


def Range(lo: Operand, hi: Operand) -> Expr:
    """The set of the integers from `lo` up to, but without, `hi`."""
    return Expr("set.range", SetSort(INT), [Val(lo, INT), Val(hi, INT) - 1])


def Card(collection: Operand) -> Expr:
    """The size of a set or a bag, or the length of a sequence."""
    term = Val(collection)
    return Apply(operator("size", term), term)


def Min(collection: Expr) -> Expr:
    """The least integer of a set or a bag; unspecified if there is none."""
    return Apply(prefixed("min", collection), collection)


def Max(collection: Expr) -> Expr:
    """The greatest integer of a set or a bag; unspecified if there is none."""
    return Apply(prefixed("max", collection), collection)


def Filter(keep: Mapper, collection: Expr) -> Expr:
    """The part of a set, a bag or a sequence for whose elements `keep` gives a true formula."""
    predicate = tabulated(keep, parts_of(collection, "Set", "Bag", "Seq")[0])
    return Apply(prefixed("filter", collection), predicate, collection)


def Image(function: Mapper, collection: Expr) -> Expr:
    """The set, bag or sequence of what a function gives for each element."""
    values = tabulated(function, parts_of(collection, "Set", "Bag", "Seq")[0])
    return Apply(prefixed("map", collection), values, collection)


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
        numbers = alike(*(terms if of is None else [called(of, Val(x)) for x in terms]), 0)
        return Expr(operator("+", numbers[0]), numbers[0].sort(), numbers) if terms else numbers[0]
    kind, weigh = first.sort().kind, (lambda element: element) if of is None else of
    if len(terms) != (3 if kind == "Array" else 1):
        raise SatchelError("write Sum(collection), or Sum(array, lo, hi)")
    if kind in ("Set", "Bag"):
        weights = tabulated(weigh, first.sort().parts[0])
        return Expr(f"{kind.lower()}.sum", weights.sort().parts[1], [weights, first])
    bounds = [Val(bound, INT) for bound in terms[1:] or (0, Card(first))]
    cells = tabulated(lambda index: called(weigh, first[index]), INT)
    return Expr("array.sum", cells.sort().parts[1], [cells, *bounds])
