"""Reads the commands of an SMT-LIB script as names and terms."""

from ._session import Session
from ._sorts import BOOL, OPERATORS, Sort, read_sort
from ._terms import Command, Expr, FuncDecl, Name, ScriptSort
from ._text import Sexp, parsed, tokens, unquoted, written


def term(session: Session, sexp: Sexp, sort: Sort = BOOL) -> Expr:
    text = written(sexp)
    return Expr(text, sort, (), mentioned(session, text))


def mentioned(session: Session, text: str) -> tuple[Name, ...]:
    words = dict.fromkeys(token.strip("|") for token in tokens(text))
    keys = ((is_sort, word) for word in words for is_sort in (True, False))
    return tuple(session.names[key] for key in keys if key in session.names)


def declaration(session: Session, command: Sexp) -> Name:
    """As a name that Python could have made itself, where there is one."""
    match command:
        case ["declare-sort", name] | ["declare-sort", name, "0"] if is_plain(name):
            return Sort(unquoted(name))
        case ["declare-const", name, result]:
            return declaration(session, ["declare-fun", name, [], result])
        case ["declare-fun", name, [*parameters], result] if is_plain(name):
            sorts = [sort_named(session, sort) for sort in (*parameters, result)]
            function = FuncDecl(unquoted(name), tuple(sorts[:-1]), sorts[-1])
            # A script may declare one name at several ranks.
            known = session.names.get((False, function.name), function)
            if isinstance(known, FuncDecl) and repr(known) == repr(function):
                return function
    sorts_made, functions = introduced(command)
    text = written(command)
    return Command(
        text,
        tuple(map(unquoted, sorts_made)),
        tuple(map(unquoted, functions)),
        mentioned(session, text),
    )


def sort_named(session: Session, sexp: Sexp) -> Sort:
    """The solver reads it, so that aliases and other spellings are resolved."""
    array = session.native.sort_of(f"(lambda ((x {written(sexp)})) true)")
    named: dict[str, Sort] = {}
    for word in map(unquoted, tokens(array)):
        match session.names.get((True, word)):
            case Sort() as sort:
                named[word] = sort
            case Command() as command:
                named[word] = ScriptSort(word, origin=command)
    return read_sort(parsed(array)[0][1], named)


def is_plain(name: Sexp) -> bool:
    return (
        isinstance(name, str) and unquoted(name)[:1] not in "?@" and unquoted(name) not in OPERATORS
    )


def introduced(command: Sexp) -> tuple[list[Sexp], list[Sexp]]:
    """The names of the sorts and of the functions."""
    match command:
        case ["declare-sort" | "define-sort", name, *_]:
            return [name], []
        case ["declare-datatype", name, body]:
            return [name], heads([body])
        case ["declare-datatypes", [*sorts], [*bodies]]:
            return [each[0] for each in sorts or bodies if each], heads(bodies)
        case ["define-funs-rec", [*functions], _]:
            return [], [function[0] for function in functions if function]
        case [str(head), name, *_] if head.startswith(("declare-", "define-")):
            return [], [name]
    return [], []


def heads(bodies: list[Sexp]) -> list[Sexp]:
    """The constructors and fields of datatypes."""
    found: list[Sexp] = []
    for body in bodies:
        for constructor in body[2] if body[:1] == ["par"] and len(body) == 3 else body:
            parts = [constructor] if isinstance(constructor, str) else constructor
            found += [part if isinstance(part, str) else part[0] for part in parts if part]
    return found
