"""Solvers that look for a best model."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ._model import Model, converted
from ._native import SatchelError
from ._solver import Solver, sat, unknown
from ._sorts import BOOL, INT, symbol
from ._terms import Operand, Val
from ._text import parsed, unquoted

Number = int | Fraction | float


@dataclass(frozen=True)
class Objective:
    """What the last check has found of one objective. `math.inf` stands for no bound."""

    _solver: "Optimize"
    _place: int
    _command: str

    def value(self) -> Number:
        """The optimum, or after `unknown` the value in the best model so far."""
        return self.lower() if self._command.startswith("(maximize") else self.upper()

    def lower(self) -> Number:
        return self._bound(0)

    def upper(self) -> Number:
        return self._bound(1)

    def _bound(self, side: int) -> Number:
        session = self._solver._session
        if session.script[self._place : self._place + 1] != [self._command]:
            raise SatchelError("this objective has been withdrawn")
        self._solver._require_search("optimum")
        # Objectives are numbered as they first appear, and the soft assertions of a group are one.
        goals = [key for key in map(goal, enumerate(session.script)) if key is not None]
        own = goal((self._place, self._command))
        bounds = session.native.objectives()[list(dict.fromkeys(goals)).index(own or 0)]
        if bounds is None:
            return math.inf if self._command.startswith("(maximize") else -math.inf
        value = bounds[side]
        number = (-math.inf, math.inf)[side] if value is None else converted(value, INT, False)
        assert isinstance(number, Number)
        return number


def goal(numbered: tuple[int, str]) -> int | tuple[str] | None:
    place, command = numbered
    if not command.startswith("(assert-soft"):
        return place if command.startswith(("(minimize", "(maximize")) else None
    parts = parsed(command)[0]
    return (
        "".join(unquoted(parts[at + 1]) for at in range(2, len(parts) - 1) if parts[at] == ":id"),
    )


class Optimize(Solver):
    """`sat` means that the model is optimal. Earlier objectives come first."""

    def minimize(self, term: Operand) -> Objective:
        self._tell("minimize", Val(term))
        return self._latest()

    def maximize(self, term: Operand) -> Objective:
        self._tell("maximize", Val(term))
        return self._latest()

    def add_soft(
        self, formula: Operand, weight: int | float | str = 1, id: str | None = None
    ) -> Objective:
        """A formula that may fail at a cost. The cost of each `id` is one objective."""
        group = f" :id {symbol(id)}" if id else ""
        self._tell("assert-soft", Val(formula, BOOL), f" :weight {weight}{group}")
        return self._latest()

    def lower(self, objective: Objective) -> Number:
        return objective.lower()

    def upper(self, objective: Objective) -> Number:
        return objective.upper()

    def model(self) -> Model:
        """After `unknown`, the best model so far."""
        self._require_search("model")
        return self._read_model()

    def _require_search(self, what: str) -> None:
        if self._answer is not unknown:
            self._require(sat, what)

    def _latest(self) -> Objective:
        script = self._session.script
        return Objective(self, len(script) - 1, script[-1])
