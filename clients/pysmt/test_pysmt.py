"""pySMT drives `satchel`, found on PATH, through its generic SMT-LIB wrapper."""

import unittest

from pysmt import shortcuts as smt
from pysmt.logics import AUFLIA, QF_AUFBVLIRA, QF_BV, QF_LIA, QF_LRA
from pysmt.typing import BV8, INT, REAL, ArrayType

smt.get_env().factory.add_generic_solver(
    "satchel", ["satchel", "-smt2", "-in"], [AUFLIA, QF_AUFBVLIRA, QF_BV, QF_LIA, QF_LRA]
)


class GenericWrapper(unittest.TestCase):
    def test_scopes_and_a_model(self) -> None:
        x, y = smt.Symbol("x", INT), smt.Symbol("y", INT)
        with smt.Solver(name="satchel", logic=QF_LIA) as solver:
            solver.add_assertion(smt.Equals(smt.Plus(x, y), smt.Int(3)))
            solver.add_assertion(smt.Equals(smt.Minus(x, y), smt.Int(11)))
            self.assertTrue(solver.solve())
            solver.push()
            solver.add_assertion(smt.GT(y, x))
            self.assertFalse(solver.solve())
            solver.pop()
            self.assertTrue(solver.solve())
            # Last, because the wrapper leaves a line end unread after a value, with any solver.
            model = solver.get_model()
            self.assertEqual((model.get_py_value(x), model.get_py_value(y)), (7, -4))

    def test_values_of_reals_and_bit_vectors(self) -> None:
        r, b = smt.Symbol("r", REAL), smt.Symbol("b", BV8)
        with smt.Solver(name="satchel", logic=QF_AUFBVLIRA) as solver:
            solver.add_assertion(smt.Equals(smt.Times(smt.Real(3), r), smt.Real(-1)))
            solver.add_assertion(smt.Equals(smt.BVMul(b, smt.BV(3, 8)), smt.BV(1, 8)))
            self.assertTrue(solver.solve())
            self.assertEqual(solver.get_value(r).simplify(), smt.Real((-1, 3)))
            self.assertEqual(solver.get_value(b), smt.BV(171, 8))

    def test_an_array_property(self) -> None:
        a = smt.Symbol("a", ArrayType(INT, INT))
        i, j = smt.Symbol("i", INT), smt.Symbol("j", INT)
        ordered = smt.Implies(smt.LE(i, j), smt.LE(smt.Select(a, i), smt.Select(a, j)))
        with smt.Solver(name="satchel", logic=AUFLIA) as solver:
            solver.add_assertion(smt.ForAll([i, j], ordered))
            solver.add_assertion(smt.LT(smt.Select(a, smt.Int(0)), smt.Select(a, smt.Int(9))))
            self.assertTrue(solver.solve())
            solver.add_assertion(smt.LT(smt.Select(a, smt.Int(20)), smt.Select(a, smt.Int(5))))
            self.assertFalse(solver.solve())


if __name__ == "__main__":
    unittest.main()
