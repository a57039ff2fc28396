#!/usr/bin/env python3
"""Times Satchel beside other solvers, as whole processes in one run.

    bench/run.py                         our generated problems, against z3 and cvc5 if on PATH
    bench/run.py examples my/queries     every .smt2 file below these folders
    bench/run.py --peers 'old=/opt/satchel' --match quorum

It prints a table, and writes summary.md, details.md, cactus.svg and steps.svg. The exit status
is 1 when Satchel gives a wrong verdict, or contradicts a peer on a script that states none.
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import families
import measure
import plot
import report

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folders", nargs="*", type=Path, help="folders of scripts; default: generated problems")
    add("--satchel", metavar="COMMAND", help="default: a release build of this checkout")
    add("--peers", nargs="*", metavar="[NAME=]COMMAND", help="each takes a script's path last")
    add("--match", default="", metavar="REGEX", help="only these, by family/name")
    add("--timeout", type=float, default=10, help="seconds for each run (default 10)")
    add("--repeats", type=int, default=5, help="runs of a problem under a second (default 5)")
    add("--quick", action="store_true", help="the smallest problem of each family, once")
    add("--joined", action="store_true", help="also run each family's scripts in one process")
    add("--out", type=Path, default=TARGET / "bench", help="default: target/bench")
    args = parser.parse_args()
    if args.timeout <= 0:
        parser.error("--timeout must be positive")
    for folder in args.folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    return args


def find_solvers(args: argparse.Namespace) -> list[measure.Solver]:
    if args.satchel:
        command = measure.Solver.parse(args.satchel).command
    else:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
        command = (str(TARGET / "release" / "satchel"),)
    peers = filter(shutil.which, ["z3", "cvc5"]) if args.peers is None else args.peers
    solvers = [measure.Solver("satchel", command), *map(measure.Solver.parse, peers)]
    for solver in solvers:
        if not shutil.which(solver.command[0]):
            sys.exit(f"cannot find {solver.command[0]}")
    if len({solver.name for solver in solvers}) < len(solvers):
        sys.exit("two solvers have one name; give a peer as NAME=COMMAND")
    return solvers


def times_by_steps(names: list[str], results: list[report.Result]) -> dict[str, dict[int, float]]:
    """A curve for each solver and verdict in the family of programs."""
    curves: dict[str, dict[int, float]] = {}
    for result in (each for each in results if each.problem.family == "steps"):
        count, verdict = result.problem.name.split("-")
        for name, run in zip(names, result.runs, strict=True):
            if run.outcome == "solved":
                curves.setdefault(f"{name}, {verdict}", {})[int(count)] = run.seconds
    return curves


def joined(solvers: list[measure.Solver], results: list[report.Result], limit: float) -> str:
    """For each family and peer, the time of one process for all the scripts that both solve."""
    rows = [["Family", "Peer", "Scripts", "Satchel ms", "Peer ms", "Satchel's speed-up"]]
    for family in dict.fromkeys(result.problem.family for result in results):
        for number, peer in list(enumerate(solvers))[1:]:
            shared = [
                each.problem
                for each in results
                if each.problem.family == family
                and each.runs[0].outcome == each.runs[number].outcome == "solved"
            ]
            if shared:
                runs = [measure.in_one_process(each, shared, limit) for each in (solvers[0], peer)]
                ratio = report.speed_up([report.Result(shared[0], runs, (0, 0))], 1)
                rows.append([family, peer.name, str(len(shared)), *map(report.cell, runs), ratio])
    return report.markdown(rows)


def main() -> int:
    args = arguments()
    problems = [problem for folder in args.folders for problem in families.from_folder(folder)]
    problems = problems if args.folders else families.generated(args.quick)
    problems = [each for each in problems if re.search(args.match, f"{each.family}/{each.name}")]
    if not problems:
        sys.exit("no problem to run")
    solvers = find_solvers(args)
    satchel, names = solvers[0], [solver.name for solver in solvers]

    results: list[report.Result] = []
    for problem in problems:
        if sys.stderr.isatty():
            progress = f"{len(results) + 1}/{len(problems)} {problem.family}/{problem.name}"
            print(f"\033[K{progress}", end="\r", file=sys.stderr)
        runs = measure.run_all(solvers, problem, args.timeout, 1 if args.quick else args.repeats)
        is_solved = runs[0].outcome == "solved"
        split = measure.time_split(satchel, problem, args.timeout) if is_solved else (0.0, 0.0)
        results.append(report.Result(problem, runs, split))

    summary = report.summary(names, results)
    for result in results:
        if not args.folders and result.problem.family == "rounds" and any(result.split):
            trips = measure.round_trips(satchel, len(result.runs[0].verdicts))
            median = 1000 * statistics.median(trips)
            summary += f"\nMedian of {len(trips)} rounds over a pipe: {median:.2f} ms\n"
    if args.joined:
        summary += f"\nIn one process:\n\n{joined(solvers, results, args.timeout)}"
    times = {
        name: [each.runs[n].seconds for each in results if each.runs[n].outcome == "solved"]
        for n, name in enumerate(names)
    }
    args.out.mkdir(parents=True, exist_ok=True)
    (args.out / "summary.md").write_text(summary)
    (args.out / "details.md").write_text(report.details(names, results))
    (args.out / "cactus.svg").write_text(plot.cactus(times, len(results), args.timeout))
    if not args.folders and (curves := times_by_steps(names, results)):
        (args.out / "steps.svg").write_text(plot.growth(curves, "steps", args.timeout))
    print(f"{summary}\nWritten to {args.out}")

    faults = [each for each in results if each.runs[0].outcome == "wrong" or each.is_disputed()]
    for fault in faults:
        print(f"wrong or disputed: {fault.problem.family}/{fault.problem.name}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
