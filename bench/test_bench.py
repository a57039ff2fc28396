"""The benchmark must not flatter: these check how it judges answers and computes ratios."""

import unittest

from families import Problem
from measure import Run, Solver, in_one_process, judge, run_once
from report import Result, speed_up

PROBLEM = Problem("family", "name", "(check-sat)", ("sat",))


def result(*runs: tuple[str, float]) -> Result:
    return Result(PROBLEM, [Run(outcome, (), seconds, 0, "") for outcome, seconds in runs], (0, 0))


class Judging(unittest.TestCase):
    def test_outcomes(self) -> None:
        for output, expected, outcome in [
            ("sat\nunsat\n", ("sat", "unsat"), "solved"),
            ("sat\n", ("sat", "unsat"), "error"),
            ("unknown\nsat\n", ("sat", "unsat"), "wrong"),
            ("unknown (INCOMPLETE)\n", ("sat",), "unknown"),
            ('(error "no such sort")\nsat\n', ("unsat",), "error"),
            ("unknown\nunsat\n", ("any", "unsat"), "solved"),
            ("unsat\n", None, "solved"),
            ("unknown\n", None, "unknown"),
            ("", None, "error"),
        ]:
            self.assertEqual(judge(output, expected)[0], outcome, output)

    def test_a_slow_solver_is_stopped(self) -> None:
        sleeper = Solver.parse("slow=sh -c 'exec sleep 60'")
        self.assertEqual(run_once(sleeper, PROBLEM, 0.1).outcome, "timeout")

    def test_joined_scripts_must_all_be_answered(self) -> None:
        each = Solver.parse("each=sed -n 's/(check-sat)/sat/p'")
        first = Solver.parse("first=sh -c 'echo sat'")
        self.assertEqual(in_one_process(each, [PROBLEM] * 3, 20).outcome, "solved")
        self.assertEqual(in_one_process(first, [PROBLEM] * 3, 20).outcome, "error")

    def test_ratios_count_only_what_both_solve(self) -> None:
        results = [
            result(("solved", 1), ("solved", 2)),
            result(("solved", 1), ("solved", 8)),
            result(("solved", 1), ("timeout", 99)),
            result(("wrong", 0.01), ("solved", 1)),
        ]
        self.assertEqual(speed_up(results, 1), "4.00x")
