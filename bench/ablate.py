#!/usr/bin/env python3
"""Takes each of the scheduler's workers out in turn, and shows what is then lost or slower.

    bench/ablate.py examples my/queries     every .smt2 file below these folders

A worker is only missed where it answers, so only those scripts are run again. The workers of
questions that come up within a check are not recorded; --all runs every script for each worker.
"""

import argparse
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

import families
import measure
import report

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Loss:
    """Of one worker. The seconds are of the scripts that are solved with it and without."""

    answered: int = 0
    lost: list[str] = field(default_factory=list)
    seconds_with: float = 0
    seconds_without: float = 0

    def add(self, name: str, before: measure.Run, after: measure.Run) -> None:
        if after.outcome == "solved":
            self.seconds_with += before.seconds
            self.seconds_without += after.seconds
        else:
            self.lost.append(name)


def workers() -> list[str]:
    source = (ROOT / "src/solver/workers/mod.rs").read_text()
    return re.findall(r'kind!\("([\w-]+)"', source)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folders", nargs="+", type=Path)
    add("--satchel", metavar="COMMAND", default=str(ROOT / "target/release/satchel"))
    add("--timeout", type=float, default=3, help="seconds for each run (default 3)")
    add("--workers", nargs="*", default=[name for name in workers() if name != "search"])
    add("--all", action="store_true", help="run every solved script for each worker")
    args = parser.parse_args()
    satchel = measure.Solver.parse(args.satchel)
    losses = {name: Loss() for name in args.workers}
    for problem in (each for folder in args.folders for each in families.from_folder(folder)):
        before = measure.run_once(satchel, problem, args.timeout, ("--stats",))
        for name, loss in losses.items():
            has_answered = f":answered-by-{name} " in before.output
            if before.outcome == "solved" and (has_answered or args.all):
                without = measure.Solver(name, ("env", f"SATCHEL_WITHOUT={name}", *satchel.command))
                after = measure.run_once(without, problem, args.timeout)
                loss.answered += has_answered
                loss.add(f"{problem.family}/{problem.name}", before, after)
    rows = [["Worker", "Answers", "Lost without it", "Seconds for the rest", "Without it"]]
    for name, loss in losses.items():
        seconds = (f"{each:.1f}" for each in (loss.seconds_with, loss.seconds_without))
        rows.append([f"`{name}`", str(loss.answered), str(len(loss.lost)), *seconds])
    print(report.markdown(rows))
    for name, loss in losses.items():
        if loss.lost:
            print(f"lost without {name}:", *loss.lost)
    return 0


if __name__ == "__main__":
    sys.exit(main())
