"""Terms in the place of terms."""

from collections.abc import Iterable

from ._build import fresh
from ._sorts import Sort
from ._terms import Binder, Expr, Operand, Val, is_constant, spell, subterms, with_values

Pair = tuple[Expr, Operand]


def substitute(term: Expr, *pairs: Pair | Iterable[Pair]) -> Expr:
    """Replaces the first term of each pair by the second, all at once and without capture."""
    flat: list[Pair] = []
    for each in pairs:
        is_pair = isinstance(each, tuple) and each and isinstance(each[0], Expr)
        flat += [each] if is_pair else each  # type: ignore[list-item, arg-type]
    return replaced(term, [(old, Val(new, old.sort())) for old, new in flat])


def replaced(root: Expr, pairs: list[tuple[Expr, Expr]]) -> Expr:
    # Terms that are built alike get one number.
    shapes: dict[tuple[str, Sort, tuple[int, ...]], int] = {}
    numbers: dict[int, int] = {}
    for term in (term for top in [root, *(old for old, _ in pairs)] for term in subterms(top)):
        shape = (term._head, term.sort(), tuple(numbers[id(part)] for part in term._arguments))
        numbers[id(term)] = shapes.setdefault(shape, len(shapes))
    done = {numbers[id(old)]: new for old, new in pairs}
    for term in subterms(root):
        if numbers[id(term)] not in done:
            arguments = [done[numbers[id(part)]] for part in term._arguments]
            done[numbers[id(term)]] = (
                Expr(term._head, term.sort(), arguments, term._names)
                if arguments
                else leaf(term, pairs)
            )
    return done[numbers[id(root)]]


def leaf(term: Expr, pairs: list[tuple[Expr, Expr]]) -> Expr:
    pairs = [pair for pair in pairs if set(spell(pair[0])[1]) <= set(term._names)]
    if not pairs:
        return term
    if isinstance(term, Binder):
        variables = [fresh(variable.sort()) for variable in term._variables]
        opened = replaced(term._body, list(zip(term._variables, variables, strict=True)))
        return Binder(term._binder, variables, replaced(opened, pairs), term.sort())
    # It was read as text, so it has no parts but its constants.
    constants = [pair for pair in pairs if is_constant(pair[0])]
    gone = [old._names[0] for old, _ in constants]
    names = [name for name in term._names if name not in gone]
    return (
        with_values(term._head, term.sort(), names, {old._head: new for old, new in constants})
        if constants
        else term
    )
