"""A native solver, with the names that it has been told. They are declared as terms need them."""

from ._native import Native, SatchelError
from ._sorts import Sort, symbol
from ._terms import Expr, FuncDecl, spell


class Session:
    def __init__(self) -> None:
        self.native = Native()
        # By whether it is a sort's, and its name; in the order of declaration.
        self.names: dict[tuple[bool, str], FuncDecl | Sort] = {}

    def text(self, term: Expr) -> str:
        text, names = spell(term)
        for name in names:
            self.declare(name)
        return text

    def declare(self, name: FuncDecl | Sort) -> None:
        key = (True, name.kind) if isinstance(name, Sort) else (False, name.name)
        if key in self.names:
            if self.names[key] != name:
                raise SatchelError(f"the name {key[1]} is already in use with another sort")
            return
        if isinstance(name, Sort):
            self.native.execute(f"(declare-sort {name} 0)")
        else:
            for sort in (*name.parameters, name.result):
                for declared in sort.declared():
                    self.declare(declared)
            parameters = " ".join(map(repr, name.parameters))
            self.native.execute(f"(declare-fun {symbol(name.name)} ({parameters}) {name.result})")
        self.names[key] = name

    def forget_since(self, count: int) -> None:
        while len(self.names) > count:
            self.names.popitem()
