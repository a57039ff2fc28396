"""Solvers."""

import enum
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from ._build import And, Not, Operands, flattened
from ._model import Model
from ._native import SatchelError
from ._session import Session
from ._sorts import BOOL
from ._terms import Expr, Operand, Val


class Answer(enum.Enum):
    sat = "sat"
    unsat = "unsat"
    unknown = "unknown"

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__

    def __bool__(self) -> NoReturn:
        raise TypeError("there are three answers: compare with sat, unsat or unknown")


sat, unsat, unknown = Answer.sat, Answer.unsat, Answer.unknown


class Solver:
    """An incremental solver. Other threads may call only `interrupt`."""

    def __init__(self) -> None:
        self._session = Session()
        # For each open scope, the number of names before it.
        self._scopes: list[int] = []
        self._answer: Answer | None = None
        self._reason = ""
        self._assumptions: list[Expr] = []
        self._models: weakref.WeakSet[Model] = weakref.WeakSet()

    def set(
        self,
        *,
        timeout: int | None = None,
        rlimit: int | None = None,
        memory: int | None = None,
        random_seed: int | None = None,
        small_models: bool | None = None,
        threads: int | None = None,
    ) -> None:
        """Limits each check in milliseconds, in units of work or in megabytes; 0 is no limit."""
        native = self._session.native
        if timeout is not None:
            native.set_timeout(timeout or None)
        if rlimit is not None:
            native.set_resource_limit(rlimit or None)
        if random_seed is not None:
            native.set_seed(random_seed)
        if memory is not None:
            native.set_memory_limit(memory << 20 or None)
        if small_models is not None:
            native.set_small_models(small_models)
        if threads is not None:
            native.set_threads(threads)

    def add(self, *formulas: Operands) -> None:
        """Asserts all of the formulas, or none if one is refused."""
        text = self._session.text(And(*formulas))
        self._move_on()
        self._session.native.execute(f"(assert {text})")

    def push(self) -> None:
        self._move_on()
        self._session.native.execute("(push)")
        self._scopes.append(len(self._session.names))

    def pop(self, count: int = 1) -> None:
        if not 0 <= count <= len(self._scopes):
            raise SatchelError(f"cannot pop {count} scope(s): {len(self._scopes)} open")
        for _ in range(count):
            self._move_on()
            self._session.native.execute("(pop)")
            self._session.forget_since(self._scopes.pop())

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Withdraws what is asserted inside a `with` block at its end."""
        depth = len(self._scopes)
        self.push()
        try:
            yield
        finally:
            self.pop(max(0, len(self._scopes) - depth))

    def check(self, *assumptions: Operands) -> Answer:
        """Decides the assertions, with assumptions that hold for this check only.

        Other threads run meanwhile, and Ctrl-C raises `KeyboardInterrupt`.
        """
        self._move_on()
        self._assumptions = [Val(formula, BOOL) for formula in flattened(assumptions)]
        texts = [self._session.text(formula) for formula in self._assumptions]
        answer, self._reason = self._session.native.check(texts)
        self._answer = Answer(answer)
        return self._answer

    def interrupt(self) -> None:
        """Makes the running check, if there is one, answer `unknown`."""
        self._session.native.interrupt()

    def model(self) -> Model:
        self._require(sat, "model")
        model = Model(self._session)
        self._models.add(model)
        return model

    def unsat_core(self) -> list[Expr]:
        """Assumptions of the last check that suffice for `unsat`."""
        self._require(unsat, "unsat core")
        return [self._assumptions[at] for at in self._session.native.unsat_assumptions()]

    def reason_unknown(self) -> str:
        return self._reason

    def _require(self, answer: Answer, what: str) -> None:
        if self._answer is None:
            raise SatchelError(f"there is no {what}: the current assertions have not been checked")
        if self._answer is not answer:
            raise SatchelError(f"there is no {what}: the last check answered {self._answer}")

    def _move_on(self) -> None:
        for model in self._models:
            model._leave_solver()
        self._models.clear()
        self._answer = None


def prove(claim: Operand, *, timeout: int = 0) -> bool:
    """Prints `proved`, a counterexample, or why there is neither. Returns whether it was proved."""
    solver = Solver()
    solver.set(timeout=timeout, small_models=True)
    solver.add(Not(claim))
    answer = solver.check()
    if answer is sat:
        print(f"counterexample\n{solver.model()}")
    else:
        print("proved" if answer is unsat else f"unknown: {solver.reason_unknown()}")
    return answer is unsat
