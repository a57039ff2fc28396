"""The results as Markdown tables. The first solver is Satchel, and ratios are against it."""

import statistics
from collections import Counter
from dataclasses import dataclass

from families import Problem
from measure import Run


@dataclass(frozen=True)
class Result:
    problem: Problem
    runs: list[Run]
    # Seconds in Satchel's own code and in its engine; zero when it did not solve the problem.
    split: tuple[float, float]

    def is_disputed(self) -> bool:
        """Whether solvers contradict each other on a problem without stated verdicts."""
        answers = {run.verdicts for run in self.runs if run.outcome == "solved"}
        return self.problem.verdicts is None and len(answers) > 1


def markdown(rows: list[list[str]]) -> str:
    rows = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:.1f}"


def cell(run: Run) -> str:
    return milliseconds(run.seconds) if run.outcome == "solved" else run.outcome


def speed_up(results: list[Result], peer: int) -> str:
    """The geometric mean of the peer's time over Satchel's, where both solve the problem."""
    ratios = [
        result.runs[peer].seconds / result.runs[0].seconds
        for result in results
        if result.runs[peer].outcome == result.runs[0].outcome == "solved"
    ]
    return f"{statistics.geometric_mean(ratios):.2f}x" if ratios else "-"


def summary_row(results: list[Result], solver: int) -> list[str]:
    runs = [result.runs[solver] for result in results]
    solved = [run for run in runs if run.outcome == "solved"]
    misses = Counter(run.outcome for run in runs if run.outcome != "solved")
    row = [f"{len(solved)}/{len(runs)}", ", ".join(f"{n} {why}" for why, n in misses.items())]
    if not solved:
        return row + ["-"] * 5
    times = [run.seconds for run in solved]
    row += [milliseconds(statistics.median(times)), milliseconds(max(times))]
    row.append(f"{max(run.peak_megabytes for run in solved):.0f}")
    if solver > 0:
        return [*row, speed_up(results, solver), "-"]
    own, engine = (sum(result.split[part] for result in results) for part in (0, 1))
    return [*row, "-", f"{engine / (own + engine):.0%}" if own + engine else "-"]


def summary(names: list[str], results: list[Result]) -> str:
    families: dict[str, list[Result]] = {}
    for result in results:
        families.setdefault(result.problem.family, []).append(result)
    groups = [*families.items(), *([("all", results)] if len(families) > 1 else [])]
    rows = [
        ["Family", "Solver", "Solved", "Missed", "Median ms", "Slowest ms", "Peak MB"]
        + ["Satchel's speed-up", "Time in engine"]
    ]
    for family, group in groups:
        for solver, name in enumerate(names):
            rows.append(["" if solver else family, name, *summary_row(group, solver)])
    return markdown(rows)


def details(names: list[str], results: list[Result]) -> str:
    rows = [["Problem", *(f"{name} ms" for name in names), "Own code ms", "Engine ms"]]
    for result in results:
        cells = map(cell, result.runs)
        name = f"{result.problem.family}/{result.problem.name}"
        rows.append([name, *cells, *map(milliseconds, result.split)])
    return markdown(rows)
