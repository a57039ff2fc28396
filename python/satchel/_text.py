"""As much of SMT-LIB's syntax as it takes to cut a script into commands."""

import re
from typing import TypeAlias

from ._native import SatchelError

Sexp: TypeAlias = "str | list[Sexp]"

TOKEN = re.compile(r"""\|[^|]*\||"(?:[^"]|"")*"|;.*|[^\s()|";]+|\S""")


def tokens(text: str) -> list[str]:
    return [token for token in TOKEN.findall(text) if token[0] != ";"]


def parsed(text: str) -> list[Sexp]:
    stack: list[list[Sexp]] = [[]]
    for token in tokens(text):
        if token == "(":
            stack.append([])
        elif token != ")":
            stack[-1].append(token)
        elif len(stack) == 1:
            raise SatchelError("the text has a `)` too many")
        else:
            done = stack.pop()
            stack[-1].append(done)
    if len(stack) > 1:
        raise SatchelError("the text lacks a `)`")
    return stack[0]


def written(sexp: Sexp) -> str:
    pieces: list[str] = []
    stack = [sexp]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            is_first = not pieces or pieces[-1] == "("
            pieces += [item] if is_first or item == ")" else [" ", item]
        else:
            stack += [")", *reversed(item), "("]
    return "".join(pieces)


def unquoted(name: Sexp) -> str:
    return written(name).strip("|")
