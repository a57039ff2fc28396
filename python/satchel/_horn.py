"""Horn clauses: the solver finds the invariant, or a way to the error."""

from dataclasses import dataclass
from typing import Any, Unpack

from ._build import And, ForAll, Implies, Operands, flattened
from ._model import converted
from ._native import SatchelError
from ._solver import Answer, Options, Solver, sat, unknown, unsat
from ._sorts import BOOL, Sort
from ._terms import Expr, FuncDecl, Name, Operand, RecFuncDecl, Val, spell, with_values


@dataclass(frozen=True)
class State:
    """A relation, with values of which it holds."""

    relation: FuncDecl
    values: tuple[Any, ...]

    def __repr__(self) -> str:
        return f"{self.relation.name}({', '.join(map(repr, self.values))})"


@dataclass(frozen=True)
class Invariant:
    """What holds wherever a relation does. Call it with terms to get a formula."""

    relation: FuncDecl
    parameters: tuple[str, ...]
    facts: tuple[str, ...]
    _names: tuple[Name, ...]

    def __call__(self, *arguments: Operand) -> Expr:
        values = dict(zip(self.parameters, self.relation._fitted(arguments), strict=True))
        return And(with_values(fact, BOOL, self._names, values) for fact in self.facts)

    def __repr__(self) -> str:
        head = f"{self.relation.name}({', '.join(self.parameters)}):"
        return "\n  ".join([head, *(self.facts or ["true"])])


class Fixedpoint:
    """Rules over relations, which are `Function`s to `BoolSort()`."""

    def __init__(self, **options: Unpack[Options]) -> None:
        self._solver = Solver(**options)
        self._solver.from_string("(set-logic HORN)")
        self._relations: list[FuncDecl] = []
        self._variables: list[Name] = []
        self._answer: Answer | None = None
        self._is_asking = False

    def set(self, **options: Unpack[Options]) -> None:
        self._solver.set(**options)

    def register_relation(self, *relations: FuncDecl) -> None:
        """Only a relation without parameters needs this, since it looks like a variable."""
        self._relations += relations

    def declare_var(self, *variables: Operands) -> None:
        """Once any are declared, a rule that mentions another constant is refused."""
        self._variables += [name for each in flattened(variables) for name in spell(Val(each))[1]]

    def rule(self, head: Operand, body: Operands = True) -> None:
        """The head holds wherever the body does, for all values of the constants in them."""
        clause = self._closed(Implies(And(body), head))
        self._withdraw_query()
        self._solver.add(clause)

    def fact(self, head: Operand) -> None:
        self.rule(head)

    def query(self, *goal: Operands) -> Answer:
        """`sat` with a `trace` if the goal can be derived, or `unsat` with an `invariant`."""
        clause = self._closed(Implies(And(*goal), False))
        self._withdraw_query()
        self._solver.push()
        self._is_asking = True
        self._solver.add(clause)
        answer, self._solver._reason = self._solver._session.native.check_clauses()
        self._answer = {"sat": unsat, "unsat": sat}.get(answer, unknown)
        return self._answer

    def invariant(self, relation: FuncDecl) -> Invariant:
        self._require(unsat, "invariant")
        session = self._solver._session
        names = tuple(own for own in session.names.values() if isinstance(own, Sort | RecFuncDecl))
        for name, parameters, facts in session.native.invariants():
            if name == relation.name:
                return Invariant(relation, tuple(parameters), tuple(facts), names)
        raise SatchelError(f"{relation.name} needed no invariant of its own")

    def trace(self) -> list[State]:
        """The states that lead to the goal, each after those that it follows from."""
        self._require(sat, "trace")
        states = []
        for name, values in self._solver._session.native.trace():
            relation = self._solver._session.names[False, name]
            assert isinstance(relation, FuncDecl)
            pairs = zip(values, relation.parameters, strict=True)
            states.append(State(relation, tuple(converted(*pair, is_key=False) for pair in pairs)))
        return states

    def reason_unknown(self) -> str:
        return self._solver.reason_unknown()

    def interrupt(self) -> None:
        self._solver.interrupt()

    def to_smt2(self) -> str:
        """The rules and the last query as a script. It is `sat` if the goal cannot be derived."""
        return self._solver.to_smt2()

    def __repr__(self) -> str:
        return repr(self._solver)

    def _closed(self, clause: Expr) -> Expr:
        functions = [name for name in spell(clause)[1] if isinstance(name, FuncDecl)]
        constants = [own for own in functions if not own.parameters and own not in self._relations]
        for constant in constants:
            if self._variables and constant not in self._variables:
                raise SatchelError(f"{constant.name} is neither a variable nor a relation")
        return ForAll([constant() for constant in constants], clause) if constants else clause

    def _withdraw_query(self) -> None:
        self._solver.pop(int(self._is_asking))
        self._answer, self._is_asking = None, False

    def _require(self, answer: Answer, what: str) -> None:
        if self._answer is not answer:
            raise SatchelError(f"there is no {what}: it takes a query that has answered {answer}")
