"""Solvers."""

import enum
import os
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn, TypedDict, Unpack

from . import _script
from ._build import And, Bool, Implies, Not, Operands, flattened
from ._model import Model
from ._native import SatchelError
from ._session import Session
from ._sorts import BOOL
from ._terms import Expr, FuncDecl, Operand, Val
from ._text import parsed, written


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


class Options(TypedDict, total=False):
    timeout: int | None
    rlimit: int | None
    memory: int | None
    random_seed: int | None
    small_models: bool | None
    threads: int | None
    certify: bool | None


# What a script asks, and its options, are not for a solver that only reads it.
PASSED_OVER = ("check-sat", "get-", "set-info", "set-option", "echo", "eval", "exit")


class Solver:
    """An incremental solver. Other threads may call only `interrupt`."""

    def __init__(self, **options: Unpack[Options]) -> None:
        self._session = Session()
        # For each open scope, the mark of the session and the number of assertions before it.
        self._scopes: list[tuple[tuple[int, int], int]] = []
        # Each with the constant that tracks it, if one does.
        self._assertions: list[tuple[Expr, Expr | None]] = []
        self._answer: Answer | None = None
        self._reason = ""
        self._assumptions: list[Expr] = []
        self._models: weakref.WeakSet[Model] = weakref.WeakSet()
        self._options: Options = {}
        self.set(**options)

    def set(self, **options: Unpack[Options]) -> None:
        """Limits each check in milliseconds, in units of work or in megabytes; 0 is no limit."""
        native = self._session.native
        setters: dict[str, Callable[[Any], None]] = {
            "timeout": lambda milliseconds: native.set_timeout(milliseconds or None),
            "rlimit": lambda units: native.set_resource_limit(units or None),
            "memory": lambda megabytes: native.set_memory_limit(megabytes << 20 or None),
            "random_seed": native.set_seed,
            "small_models": native.set_small_models,
            "threads": native.set_threads,
            "certify": native.set_certify,
        }
        if strange := options.keys() - setters.keys():
            raise TypeError(f"there is no option {min(strange)}")
        for name, value in options.items():
            if value is not None:
                setters[name](value)
                self._options[name] = value  # type: ignore[literal-required]

    def add(self, *formulas: Operands) -> None:
        """Asserts all of the formulas, or none if one is refused."""
        terms = [Val(formula, BOOL) for formula in flattened(formulas)]
        self._tell("assert", And(terms))
        self._assertions += [(term, None) for term in terms]

    def assert_and_track(self, formula: Operand, name: Expr | str) -> None:
        """Asserts a formula under a Boolean constant, which then stands for it in an unsat core."""
        tracker = Bool(name) if isinstance(name, str) else name
        term = Implies(tracker, formula)
        self._tell("assert", term)
        self._assertions.append((term, tracker))

    def assertions(self) -> list[Expr]:
        return [formula for formula, _ in self._assertions]

    def __repr__(self) -> str:
        return repr(self.assertions())

    def from_string(self, script: str) -> None:
        """Takes in the declarations and assertions of an SMT-LIB script, up to the first error."""
        for command in parsed(script):
            match command:
                case ["assert", formula]:
                    self.add(_script.term(self._session, formula))
                case [str(head), *_] if head.startswith(PASSED_OVER):
                    pass
                case ["push" | "pop" as head, *count] if (
                    written(count)[1:-1].isdecimal() or not count
                ):
                    for _ in range(int(written(count[0])) if count else 1):
                        self.push() if head == "push" else self.pop()
                case ["reset" | "reset-assertions"]:
                    self.reset()
                case _:
                    self._move_on()
                    self._session.declare(_script.declaration(self._session, command))

    def from_file(self, path: str | os.PathLike[str]) -> None:
        self.from_string(Path(path).read_text(encoding="utf-8"))

    def to_smt2(self) -> str:
        """A script that asks what `check()` would."""
        tracked = [f"(assert {tracker})" for tracker in self._trackers()]
        return "\n".join([*self._session.script, *tracked, "(check-sat)\n"])

    def reset(self) -> None:
        """Drops all assertions, scopes and names. The options stay."""
        self._move_on()
        self._session, self._scopes, self._assertions = Session(), [], []
        self.set(**self._options)

    def push(self) -> None:
        self._move_on()
        self._session.native.execute("(push)")
        self._scopes.append((self._session.mark(), len(self._assertions)))

    def pop(self, count: int = 1) -> None:
        if not 0 <= count <= len(self._scopes):
            raise SatchelError(f"cannot pop {count} scope(s): {len(self._scopes)} open")
        for _ in range(count):
            self._move_on()
            self._session.native.execute("(pop)")
            mark, assertions = self._scopes.pop()
            self._session.forget_since(mark)
            del self._assertions[assertions:]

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
        self._assumptions += self._trackers()
        texts = [self._session.text(formula) for formula in self._assumptions]
        answer, self._reason = self._session.native.check(texts)
        self._answer = Answer(answer)
        return self._answer

    def interrupt(self) -> None:
        """Makes the running check, if there is one, answer `unknown`."""
        self._session.native.interrupt()

    def model(self) -> Model:
        self._require(sat, "model")
        return self._read_model()

    def _read_model(self) -> Model:
        model = Model(self._session)
        self._models.add(model)
        return model

    def models(self, *terms: Operands) -> Iterator[Model]:
        """A model for each combination of values of the terms, or else of all constants.

        They are models of the assertions as they are now, and the solver is left alone.
        """
        copy = Solver(**self._options)
        for command in self._session.script:
            copy._session.execute(command)
        copy._session.names.update(self._session.names)
        copy.add(self._trackers())
        names = self._session.names.values()
        constants = [name() for name in names if isinstance(name, FuncDecl) and not name.parameters]
        told_apart = [Val(term) for term in flattened(terms)] if terms else constants
        return copy._each_model([copy._session.text(term) for term in told_apart])

    def _each_model(self, terms: list[str]) -> Iterator[Model]:
        native = self._session.native
        while (answer := self.check()) is sat:
            pairs = parsed(native.execute(f"(get-value (true {' '.join(terms)}))"))[0]
            same = " ".join(f"(= {written(pair[0])} {written(pair[1])})" for pair in pairs)
            model = self.model()
            yield model
            self._move_on()
            native.execute(f"(assert (not (and {same})))")
        if answer is unknown:
            raise SatchelError(f"there may be more models: {self._reason}")

    def proof(self) -> str:
        """After `unsat`: a proof, which `satchel --check-proof` reads."""
        self._require(unsat, "proof")
        return self._session.native.proof()

    def check_proof(self, proof: str, *assumptions: Operands) -> list[str]:
        """The holes of a proof that refutes the assertions. One that does not is refused."""
        terms = [*(Val(each, BOOL) for each in flattened(assumptions)), *self._trackers()]
        return self._session.native.check_proof(proof, list(map(self._session.text, terms)))

    def statistics(self) -> dict[str, int]:
        """Counters over all checks so far. Their names may change between releases."""
        return dict(self._session.native.statistics())

    def unsat_core(self) -> list[Expr]:
        """Assumptions and trackers of the last check that suffice for `unsat`."""
        self._require(unsat, "unsat core")
        return [self._assumptions[at] for at in self._session.native.unsat_assumptions()]

    def reason_unknown(self) -> str:
        return self._reason

    def _trackers(self) -> list[Expr]:
        return [tracker for _, tracker in self._assertions if tracker is not None]

    def _tell(self, command: str, term: Expr, attributes: str = "") -> None:
        text = self._session.text(term)
        self._move_on()
        self._session.execute(f"({command} {text}{attributes})")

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


def solve(*formulas: Operands, **options: Unpack[Options]) -> Model | None:
    """Prints a model, `no solution`, or why there is neither. Returns the model."""
    return decided(And(*formulas), options, "", "no solution")[1]


def prove(claim: Operand, **options: Unpack[Options]) -> bool:
    """Prints `proved`, a counterexample, or why there is neither. Returns whether it was proved."""
    return decided(Not(claim), options, "counterexample\n", "proved")[0] is unsat


def decided(
    formula: Expr, options: Options, if_sat: str, if_unsat: str
) -> tuple[Answer, Model | None]:
    solver = Solver(small_models=True)
    solver.set(**options)
    solver.add(formula)
    answer = solver.check()
    if answer is sat:
        print(f"{if_sat}{solver.model()}")
        return answer, solver.model()
    print(if_unsat if answer is unsat else f"unknown: {solver.reason_unknown()}")
    return answer, None
