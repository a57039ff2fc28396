"""An SMT solver for sets, bags, sequences and arrays of any size.

>>> a, b = Sets("a b")
>>> prove(Implies(a <= b, Card(a) <= Card(b)))
proved
True
"""

from ._build import And, Array, Bag, BagOf, Bool, Bools, Card, Const, Consts, Distinct, Exists, Filter, ForAll, Function, If, Implies, Int, Ints, K, Lambda, Max, Min, Not, Or, Range, Real, Reals, Seq, Set, Sets, Store, String, Sum
from ._model import Model, Table, View
from ._native import SatchelError, __version__
from ._solver import Answer, Solver, prove, sat, unknown, unsat
from ._sorts import ArraySort, BagSort, BoolSort, DeclareSort, Element, IntSort, RealSort, SeqSort, SetSort, Sort, StringSort
from ._terms import Expr, FuncDecl, Val

__all__ = ['And', 'Answer', 'Array', 'ArraySort', 'Bag', 'BagOf', 'BagSort', 'Bool', 'BoolSort', 'Bools', 'Card', 'Const', 'Consts', 'DeclareSort', 'Distinct', 'Element', 'Exists', 'Expr', 'Filter', 'ForAll', 'FuncDecl', 'Function', 'If', 'Implies', 'Int', 'IntSort', 'Ints', 'K', 'Lambda', 'Max', 'Min', 'Model', 'Not', 'Or', 'Range', 'Real', 'RealSort', 'Reals', 'SatchelError', 'Seq', 'SeqSort', 'Set', 'SetSort', 'Sets', 'Solver', 'Sort', 'Store', 'String', 'StringSort', 'Sum', 'Table', 'Val', 'View', '__version__', 'prove', 'sat', 'unknown', 'unsat']
