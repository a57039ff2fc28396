"""The sorts, solvers and helpers that someone who knows Z3's module reaches for."""

import math
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

import satchel as s
from satchel import Card, Expr, Implies, IntSort, SatchelError, Solver, sat, unsat

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
x, y, n = s.Ints("x y n")
p, q, r = s.Bools("p q r")
a, cells, row = s.Set("a"), s.Array("cells"), s.Seq("row")
u, v = s.BitVecs("u v", 8)
edges = s.Relation("edges")
Colour, (red, green, blue) = s.EnumSort("Colour", ["red", "green", "blue"])
Pair, pair, (first, second) = s.TupleSort("Pair", [IntSort(), IntSort()])

builder = s.Datatype("List")
builder.declare("cons", ("head", IntSort()), ("tail", builder))
builder.declare("nil")
List = builder.create()
items = s.Const("items", List)
length = s.RecFunction("length", List, IntSort())
s.RecAddDefinition(length, items, s.If(List.is_nil(items), 0, 1 + length(List.tail(items))))

zero, one = s.At(lambda i: cells[i] == 0), s.At(lambda i: cells[i] == 1)


def solved(*formulas: Expr) -> s.Model:
    model = s.solve(*formulas)
    assert model is not None
    return model


@pytest.mark.parametrize(
    "claim",
    [
        Card(s.Set("colours", Colour)) <= 3,
        List.cons(x, items)["head"] == x,
        length(List.cons(1, List.cons(2, List.nil))) == 2,
        (first(pair(x, y)) == x) & (pair(x, y)[1] == second(pair(n, y))),
        (u & v) + (u | v) == u + v,
        (~u + 1 == -u) & (u << 1 == 2 * u) & (s.BitVecVal(-2, 8) >> 1 == 255),
        (s.BitVecVal(255, 8) < 0) & s.ULT(0, s.BitVecVal(255, 8)) & (s.LShR(u, 7) <= 1),
        s.Concat(s.Extract(7, 4, u), s.Extract(3, 0, u)) == u,
        s.BV2Int(s.SignExt(4, u), is_signed=True) <= s.BV2Int(s.ZeroExt(4, u)),
        s.URem(s.Int2BV(259, 8), 2) == s.UDiv(s.BitVecVal(255, 8), 255),
        s.Transpose(s.Transpose(edges)) == edges,
        Implies(
            edges.contains((1, 2)) & edges.contains((2, 3)), s.Join(edges, edges).contains((1, 3))
        ),
        s.TransitiveClosure(s.Val({(1, 2), (2, 3)}, edges.sort())).contains((1, 3)),
        Implies(s.InRe(0, n, s.Plus(zero + one)), 2 * s.Sum(cells, 0, n) == n),
        Implies(s.InRe(0, 3, s.Loop(one, 2) + s.Option(zero) & ~s.Star(one)), cells[2] == 0),
        s.AtMost(p, q, r, 1) == s.Not(s.AtLeast([p, q, r], 2)),
        s.PbEq([(p, 2), (q, -1)], 1) == p & q,
        s.PbLe([], 0) & s.PbGe([(p, 1), (~p, 1)], 1),
        s.Sum(s.Val({0, 2, 7}), of=[5, 6, 7]) == 12,
        s.Filter({1: True, 2: False}, s.Val({1, 2, 3})) == {1},
        s.Image({1: red, 2: blue}, s.Val({1, 2})) == s.Val([red, blue], s.SetSort(Colour)),
        s.Apply("seq.rev", row + [1])[0] == 1,
    ],
)
def test_true_claims_are_proved(claim: Expr) -> None:
    assert s.prove(claim)
    assert not s.prove(s.Not(claim))


def test_values_are_pythons_and_read_back() -> None:
    colour = s.Const("colour", Colour)
    formulas = [
        items["tail"] == List.nil,
        List.is_cons(items),
        items["head"] == 7,
        u == -1,
        edges == {(1, 2)},
    ]
    solver = Solver()
    solver.add(formulas, colour != red, colour != blue, length(List.nil) == x)
    assert solver.check() == sat
    model = solver.model()
    value = model[items]
    assert (repr(value), value.head, value["tail"].constructor) == ("cons(7, nil)", 7, "nil")
    assert (model[u], model[edges], str(model[colour])) == (255, {(1, 2)}, "green")
    assert solver.check(items != value) == unsat
    assert model[length(List.cons(0, items))] == 2


def test_datatypes_and_functions_may_be_mutually_recursive() -> None:
    tree, forest = s.Datatype("Node"), s.Datatype("Forest")
    tree.declare("node", ("colour", Colour), ("children", forest))
    forest.declare("none")
    forest.declare("some", ("eldest", tree), ("others", forest))
    Node, Forest = s.CreateDatatypes(tree, forest)
    root = s.Const("root", Node)
    wanted = Node.node(red, Forest.some(Node.node(blue, Forest.none), Forest.none))
    assert str(solved(root == wanted)[root].children.eldest.colour) == "blue"
    even, odd = (s.RecFunction(name, IntSort(), s.BoolSort()) for name in ["even", "odd"])
    s.RecAddDefinition(even, [n], s.If(n <= 0, True, odd(n - 1)))
    s.RecAddDefinition(odd, [n], s.If(n <= 0, False, even(n - 1)))
    assert s.prove(odd(7) & ~even(7))


def test_substitution_is_simultaneous_and_captures_nothing() -> None:
    assert s.substitute(x - y, (x, y), (y, x)).sexpr() == "(- y x)"
    assert s.substitute(cells[x] + cells[y], [(cells[x], 3)]).sexpr() == "(+ 3 (select cells y))"
    assert s.prove(s.substitute(s.Exists(y, y > x), (x, y), (y, 0)))
    assert s.prove(s.substitute(s.ForAll(y, cells[x] + y > y), (cells[x], 1)))
    solver = Solver()
    solver.from_string("(declare-const x Int) (assert (exists ((y Int)) (> y x 0)))")
    assert s.prove(s.substitute(solver.assertions()[0], (x, abs(y) + 1)))


def test_scripts_are_read_and_written(tmp_path: Path) -> None:
    solver = Solver()
    solver.add(length(items) == x, s.Const("c", Colour) == green, Card(a) == 2)
    with solver.scope():
        solver.add(y > 0)
    solver.assert_and_track(x == 1, "short")
    (tmp_path / "saved.smt2").write_text(solver.to_smt2())
    copy = Solver()
    copy.from_file(tmp_path / "saved.smt2")
    assert "y" not in copy.to_smt2().split()
    assert copy.check(List.is_nil(items)) == unsat
    assert copy.check(a <= {4, 5}) == sat
    assert (copy.model()[x], copy.model()[a]) == (1, {4, 5})
    third = Solver()
    third.add(copy.assertions())
    assert (third.check(x == 2), third.check(x == 1)) == (unsat, sat)


def test_a_script_shares_its_names_with_terms() -> None:
    solver = Solver()
    solver.from_string("""(set-logic ALL) (declare-sort Node 0) ; )
        (declare-const |the leader| Node) (define-sort N () Int) (declare-const x N)
        (define-fun twice ((k Int)) Int (* 2 k))
        (assert (= (twice x) 6)) (push 1) (assert false) (check-sat) (pop 1) (get-model)""")
    assert repr(solver) == "[(= (twice x) 6)]"
    assert solver.check() == sat
    model = solver.model()
    solver.reset()
    assert [str(constant) for constant in model] == ["|the leader|", "x"]
    assert model[s.Function("twice", IntSort(), IntSort())(x + 1)] == 8
    assert (solver.assertions(), solver.check(s.Real("x") == 0.5)) == ([], sat)


def test_trackers_stand_in_the_core() -> None:
    solver = Solver()
    for name, formula in {"big": x > 5, "idle": y > 0, "small": x < 3}.items():
        solver.assert_and_track(formula, name)
    assert solver.check() == unsat
    assert sorted(map(str, solver.unsat_core())) == ["big", "small"]
    assert solver.statistics()


def test_all_models_are_listed() -> None:
    solver = Solver()
    solver.add(a <= {1, 2, 3}, Card(a) == 2, x >= 0, x <= 1)
    assert sorted(sorted(model[a]) for model in list(solver.models(a))) == [[1, 2], [1, 3], [2, 3]]
    assert len(list(solver.models())) == 6
    assert solver.check() == sat
    assert len(list(Solver().models())) == 1


def test_proofs_are_made_and_checked() -> None:
    solver = Solver(certify=True)
    solver.add(a <= {1, 2}, Card(a) > 2)
    assert solver.check() == unsat
    proof = solver.proof()
    assert solver.check_proof(proof) == []
    solver.reset()
    solver.add(a <= {1, 2}, Card(a) > 1)
    with pytest.raises(SatchelError):
        solver.check_proof(proof)


def test_objectives_come_in_order() -> None:
    best = s.Optimize()
    best.add(a <= s.Range(0, 10), Card(a) == 3, x <= 0)
    soft = best.add_soft(a.contains(0), 2, "wishes")
    total = best.maximize(s.Sum(a))
    best.add_soft(a.contains(10), 3, "wishes")
    with best.scope():
        withdrawn = best.minimize(y)
    least = best.minimize(x)
    assert best.check() == sat
    assert (soft.value(), total.value(), least.value()) == (3, 17, -math.inf)
    assert (best.model()[a], best.lower(total), best.upper(total)) == ({0, 8, 9}, 17, 17)
    with pytest.raises(SatchelError):
        withdrawn.value()


def test_clauses_give_an_invariant_or_a_trace() -> None:
    state = s.Function("state", a.sort(), IntSort(), s.BoolSort())
    program = s.Fixedpoint()
    program.declare_var(a, x, n)
    program.fact(state(set(), 0))
    program.rule(state(a | {x}, n + 1), [state(a, n), ~a.contains(x)])
    assert program.query(state(a, n), Card(a) != n) == unsat
    invariant = program.invariant(state)
    assert s.prove(invariant(set(), 0) & Implies(invariant(a, y), Card(a) == y))
    reader = Solver()
    reader.from_string(program.to_smt2())
    assert reader.check() == sat
    assert program.query(state(a, n), a == {4, 5}) == sat
    trace = program.trace()
    assert [step.values[1] for step in trace] == [0, 1, 2]
    assert (trace[-1].relation, trace[-1].values[0]) == (state, {4, 5})
    with pytest.raises(SatchelError):
        program.invariant(state)
    with pytest.raises(SatchelError):
        program.fact(state(a, y))


def test_mistakes_raise() -> None:
    endless = s.Datatype("Endless")
    endless.declare("more", ("rest", endless))
    undefined = s.RecFunction("undefined", IntSort(), IntSort())
    mistakes: list[Callable[[], object]] = [
        endless.create,
        lambda: u + s.BitVec("w", 4),
        lambda: s.Extract(9, 0, u),
        lambda: s.Apply("set.onion", a, a),
        lambda: s.Join(a, a),
        lambda: items["height"],
        lambda: s.AtMost(p, q),
        lambda: s.substitute(x, (x, a)),
        lambda: s.RecAddDefinition(length, items, 0),
        lambda: Solver().add(undefined(1) > 0),
        lambda: Solver().add(
            s.Const("c", Colour) == red, Card(s.Set("d", s.DeclareSort("Colour"))) > 0
        ),
        lambda: Solver().from_string("(assert true"),
        lambda: Solver().from_string("(assert 1)"),
        lambda: Solver().from_string("(declare-const x Nothing)"),
        lambda: Solver().from_string("(declare-datatypes (()) (()))"),
        lambda: Solver().from_string("x"),
        Solver().proof,
        s.Optimize().minimize(x).value,
    ]
    for mistake in mistakes:
        with pytest.raises(SatchelError):
            mistake()


@pytest.mark.parametrize(
    ("example", "part"),
    [
        ("quorums", "proved\ncounterexample\n"),
        ("rota", "cost 32\n"),
        ("invariant", "(= total (array.sum"),
    ],
)
def test_the_examples_run(example: str, part: str) -> None:
    assert part in subprocess.check_output([sys.executable, EXAMPLES / f"{example}.py"], text=True)
