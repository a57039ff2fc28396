"""The installed distribution, as a user meets it."""

import doctest
import os
import signal
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest

import satchel
from satchel import (
    And,
    Array,
    Bag,
    BagOf,
    Bools,
    Card,
    Const,
    DeclareSort,
    Distinct,
    Exists,
    Expr,
    Filter,
    ForAll,
    Function,
    If,
    Implies,
    Int,
    Ints,
    IntSort,
    K,
    Max,
    Min,
    Not,
    Or,
    Range,
    Real,
    SatchelError,
    Seq,
    SeqSort,
    Set,
    Sets,
    SetSort,
    Solver,
    Store,
    String,
    Sum,
    Val,
    View,
    prove,
    sat,
    unknown,
    unsat,
)

ROOT = Path(__file__).resolve().parents[2]
a, b = Sets("a b")
x, y, n = Ints("x y n")
cells, bag, row = Array("cells"), Bag("bag"), Seq("row")


def solved(*formulas: Expr) -> satchel.Model:
    solver = Solver()
    solver.add(*formulas)
    assert solver.check() == sat
    return solver.model()


def stuck() -> Solver:
    """Fourteen pigeons in thirteen holes."""
    solver = Solver()
    seats = [Bools(" ".join(f"p{p}_{hole}" for hole in range(13))) for p in range(14)]
    for pigeon, own in enumerate(seats):
        solver.add(Or(own))
        solver.add(~(s & t) for other in seats[:pigeon] for s, t in zip(own, other, strict=True))
    return solver


@pytest.mark.parametrize(
    "claim",
    [
        Card(a | b) + Card(a & b) == Card(a) + Card(b),
        Implies(a < b, Card(b - a) >= 1),
        Implies({1, 2} <= a, And(Min(a) <= 1, Max(a) >= 2, a.contains(2))),
        Implies(n >= 0, Card(Range(0, n)) == n),
        Implies(ForAll(x, Implies(a.contains(x), x > 0)), Sum(a) >= Card(a)),
        Sum(a, of=lambda _: 2) == 2 * Card(a),
        Card(Filter(lambda e: e > x, a)) <= Card(a),
        Implies(
            (x >= 0) & (x < n), Sum(Store(cells, x, cells[x] + 5), 0, n) == Sum(cells, 0, n) + 5
        ),
        Sum(K(IntSort(), 3), 0, 4) == Sum([5, 7]),
        (bag + [x, x])[x] == bag[x] + 2,
        Card(BagOf(a)) == Card(a),
        Card(row + [1]) == Card(row) + 1,
        Sum(Val([1, 2, 3])[1:]) == 5,
        Exists(y, y > x),
        If(x < 0, -x, x) == abs(x),
        x // 2 * 2 + x % 2 == x,
        x + Fraction(1, 2) != y,
    ],
)
def test_true_claims_are_proved(claim: Expr) -> None:
    assert prove(claim)
    assert not prove(Not(claim))


def test_a_counterexample_is_printed(capsys: pytest.CaptureFixture[str]) -> None:
    assert not prove(Implies(a == {4}, Card(a) == 2))
    assert capsys.readouterr().out == "counterexample\na = {4}\n"


def test_values_are_pythons() -> None:
    nested, text = Set("nested", SeqSort(IntSort())), 'say "é" \\u{41}'
    model = solved(
        x == -(10**5000),
        Real("r") * 3 == 1,
        a == {1, 2},
        bag == Counter([7, 7]),
        row == [3, 4],
        cells == Store(K(IntSort(), 9), 1, 2),
        nested == {(1, 2), ()},
        String("s") == text,
    )
    assert (model[x], model[Real("r")], model[x < 0]) == (-(10**5000), Fraction(1, 3), True)
    assert (model[a], model[bag], model[row]) == ({1, 2}, {7: 2}, [3, 4])
    assert (model[cells][1], model[cells][5], model[bag][0]) == (2, 9, 0)
    assert (model[nested], model[String("s")]) == ({(1, 2), ()}, text)


def test_elements_of_a_declared_sort_read_back() -> None:
    node = DeclareSort("Node")
    weight, leader, nodes = Function("weight", node, IntSort()), Const("l", node), Set("all", node)
    model = solved(Card(nodes) == 3, nodes.contains(leader), weight(leader) == 8)
    assert len(model[nodes]) == 3 and model[leader] in model[nodes]
    assert model[weight(model[leader])] == 8


def test_a_huge_value_is_a_lazy_view() -> None:
    view = solved(a == Range(5, 5 + 10**30))[a]
    assert isinstance(view, View)
    assert (view.size, 7 in view, 4 in view) == (10**30, True, False)
    assert list(islice(view, 3)) == [5, 6, 7]
    assert repr(view).startswith(f"<(Set Int) of size {10**30:,}: (set.range 5 ")
    nodes = Set("nodes", DeclareSort("Node"))
    assert len(set(islice(solved(Card(nodes) == 10**9)[nodes], 4))) == 4


def test_scopes_cores_and_models_that_outlive_them() -> None:
    solver = Solver()
    solver.add(Card(a) == 2)
    with solver.scope():
        solver.add(a == {x, 3}, x == 8)
        assert solver.check() == sat
        model = solver.model()
    with pytest.raises(ZeroDivisionError), solver.scope():
        solver.add(False)
        raise ZeroDivisionError
    solver.add(Real("x") > 0)
    assert solver.check(y > 0, a <= {1}) == unsat
    assert [term.sexpr() for term in solver.unsat_core()] == [(a <= {1}).sexpr()]
    assert solver.check() == sat
    assert (model[a], model[x + 1]) == ({3, 8}, 9)


def test_shared_and_deep_terms_stay_small() -> None:
    doubled = deep = x
    for _ in range(200):
        doubled = doubled + doubled
    for _ in range(20_000):
        deep = deep + 1
    assert solved(x == 1, y == doubled, n == deep)[y - n] == 2**200 - 20_001


def test_mistakes_raise() -> None:
    solver = Solver()
    solver.add(x > 0)
    mistakes: list[Callable[[], object]] = [
        lambda: a + x,
        lambda: Card(x),
        lambda: Int("a|b"),
        lambda: ForAll(x + 1, True),
        lambda: Val(set()),
        lambda: solver.add(x),
        lambda: solver.add(Real("x") > 0),
        lambda: solver.add(Min(Const("sets", SetSort(a.sort()))) > 0),
        solver.model,
        solver.pop,
    ]
    for mistake in mistakes:
        with pytest.raises(SatchelError):
            mistake()
    misuses: list[Callable[[], object]] = [lambda: 0 < x < 5, lambda: x in a, lambda: not sat]
    for misuse in misuses:
        with pytest.raises(TypeError):
            misuse()
    assert solver.check(Distinct(x, y)) == sat


def test_limits_give_unknown() -> None:
    solver = stuck()
    solver.set(timeout=50)
    assert (solver.check(), solver.reason_unknown()) == (unknown, "timeout")
    solver.set(timeout=0, rlimit=10_000)
    assert (solver.check(), solver.reason_unknown()) == (unknown, "resourceout")


def test_limits_hold_for_all_threads() -> None:
    solver = stuck()
    solver.set(threads=2, rlimit=400_000)
    assert (solver.check(), solver.reason_unknown()) == (unknown, "resourceout")


def test_other_threads_run_during_a_check() -> None:
    solver, done = stuck(), threading.Event()

    def pester() -> None:
        while not done.wait(0.02):
            solver.interrupt()

    threading.Thread(target=pester, daemon=True).start()
    assert (solver.check(), solver.reason_unknown()) == (unknown, "interrupted")
    done.set()


def test_ctrl_c_stops_a_check() -> None:
    # A shell's background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    solver = stuck()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
        solver.check()
    assert solver.check(False) == unsat


@pytest.mark.parametrize("imports", ["z3, satchel", "satchel, z3"])
def test_it_lives_beside_z3(imports: str) -> None:
    steps = ["z3.prove(z3.Int('x') + 1 > z3.Int('x'))", "satchel.prove(satchel.Int('x') % 2 < 2)"]
    program = "; ".join([f"import {imports}", *steps, *steps])
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "proved\n" * 4


def test_the_command_is_the_native_program() -> None:
    command = Path(sys.executable).with_name("satchel")
    assert command.read_bytes().startswith(b"\x7fELF")
    output = subprocess.check_output([command, ROOT / "examples/quorum.smt2"], text=True)
    assert output.split()[:2] == ["unsat", "sat"]


def test_the_manual_is_true() -> None:
    page = (ROOT / "docs/python.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    for results in [doctest.DocTestRunner().run(examples), doctest.testmod(satchel)]:
        assert results.attempted > 0 and results.failed == 0
