"""A loop adds up an array. Nobody states its invariant."""

from satchel import Array, ArraySort, BoolSort, Fixedpoint, Function, Ints, IntSort, Sum, sat, unsat

cells = Array("cells")
n, i, total = Ints("n i total")
state = [ArraySort(IntSort(), IntSort()), IntSort(), IntSort(), IntSort()]
loop = Function("loop", *state, BoolSort())

program = Fixedpoint()
program.rule(loop(cells, n, 0, 0), n >= 0)
program.rule(loop(cells, n, i + 1, total + cells[i]), [loop(cells, n, i, total), i < n])
at_the_end = loop(cells, n, i, total) & (i >= n)

assert program.query(at_the_end, total != Sum(cells, 0, n)) == unsat
print(program.invariant(loop))

assert program.query(at_the_end, n == 2, total < 0) == sat
for step in program.trace():
    print(step)
