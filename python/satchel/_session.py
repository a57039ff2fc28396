"""A native solver, with the names that it has been told. They are declared as terms need them."""

from dataclasses import replace

from ._native import Native, SatchelError
from ._sorts import Sort, symbol
from ._terms import Command, Expr, FuncDecl, Name, RecFuncDecl, ScriptSort, spell, spell_within


class Session:
    def __init__(self) -> None:
        self.native = Native()
        # By whether it is a sort's, and its name; in the order of declaration.
        self.names: dict[tuple[bool, str], Name] = {}
        # The commands that are in force.
        self.script: list[str] = []

    def execute(self, command: str) -> None:
        self.native.execute(command)
        self.script.append(command)

    def text(self, term: Expr) -> str:
        text, names = spell(term)
        self.declare(*names)
        return text

    def declare(self, *names: Name) -> None:
        for name in names:
            if isinstance(name, Command):
                self._run(name)
            elif isinstance(name, ScriptSort):
                self._run(name.origin)
            elif self._knows(name):
                continue
            elif isinstance(name, Sort):
                self.declare(*name._needs())
                self.execute(name._declaration())
                for kind in dict(name._family) or [name.kind]:
                    self.names[True, kind] = replace(name, kind=kind)
            elif isinstance(name, RecFuncDecl):
                self._define(name)
            else:
                self.declare(*sorts_of(name))
                parameters = " ".join(map(repr, name.parameters))
                self.execute(f"(declare-fun {symbol(name.name)} ({parameters}) {name.result})")
                self.names[False, name.name] = name

    def _knows(self, name: FuncDecl | Sort) -> bool:
        """What a script has defined is taken on trust, and the solver checks each use of it."""
        key = (True, name.kind) if isinstance(name, Sort) else (False, name.name)
        known = self.names.get(key, name)
        if (
            known is not name
            and not isinstance(known, Command)
            and identity(known) != identity(name)
        ):
            raise SatchelError(f"the name {key[1]} is already in use with another sort")
        return key in self.names

    def _run(self, command: Command) -> None:
        keys = [(True, name) for name in command.sorts] + [
            (False, name) for name in command.functions
        ]
        if not keys or self.names.get(keys[0]) != command:
            self.declare(*command.needs)
            self.execute(command.text)
            self.names.update({key: command for key in keys if key not in self.names})

    def _define(self, first: RecFuncDecl) -> None:
        """Together with the undefined functions that it calls, which may call it."""
        group, heads, bodies = [first], [], []
        for function in group:
            if not function._definition:
                raise SatchelError(f"{function.name} has no definition: call RecAddDefinition")
            *parameters, body = function._definition
            (pairs, text), names = spell_within(parameters, body)
            for name in names:
                if not isinstance(name, RecFuncDecl):
                    self.declare(name)
                elif name not in group and not self._knows(name):
                    group.append(name)
            heads.append(f"({symbol(function.name)} {pairs} {function.result})")
            bodies.append(text)
        self.execute(f"(define-funs-rec ({' '.join(heads)}) ({' '.join(bodies)}))")
        self.names.update({(False, function.name): function for function in group})

    def mark(self) -> tuple[int, int]:
        return len(self.names), len(self.script)

    def forget_since(self, mark: tuple[int, int]) -> None:
        while len(self.names) > mark[0]:
            self.names.popitem()
        del self.script[mark[1] :]


def sorts_of(function: FuncDecl) -> list[Sort]:
    return [own for sort in (*function.parameters, function.result) for own in sort.declared()]


def identity(name: FuncDecl | Sort) -> object:
    """What must agree between two uses of a name."""
    if isinstance(name, Sort):
        return name._family
    return id(name) if isinstance(name, RecFuncDecl) else repr((name.parameters, name.result))
