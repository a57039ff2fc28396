"""Runs one solver on one script, as a whole process, and judges its answers."""

import os
import re
import shlex
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, replace
from pathlib import Path

from families import ROUNDS_PRELUDE, Problem, small_round

VERDICTS = ("sat", "unsat", "unknown")
Z3_SPELLINGS = {
    "Set": "FiniteSet",
    "set.card": "set.size",
    "set.member": "set.in",
    "set.inter": "set.intersect",
    "set.minus": "set.difference",
}


@dataclass(frozen=True)
class Solver:
    name: str
    command: tuple[str, ...]

    @staticmethod
    def parse(text: str) -> "Solver":
        """From `COMMAND` or `NAME=COMMAND`."""
        named = re.fullmatch(r"([\w.-]+)=(.+)", text)
        command = tuple(shlex.split(named[2] if named else text))
        return Solver(named[1] if named else Path(command[0]).name, command)

    def dialect(self, script: str) -> str:
        """The script with the spellings and options that this solver needs."""
        if self.name == "z3" and "(Set " in script:
            script = re.sub(r"\(set-logic \w+\)", "", script)
            return re.sub(r"[^\s()]+", lambda word: Z3_SPELLINGS.get(word[0], word[0]), script)
        if self.name == "cvc5":
            wanted = {
                "incremental": "(push" in script or script.count("(check-sat") > 1,
                "produce-models": "(get-" in script,
                "sets-exp": "set.universe" in script or "set.complement" in script,
                "arrays-exp": "eqrange" in script or "(as const" in script,
            }
            return "".join(f"(set-option :{key} true)\n" for key in wanted if wanted[key]) + script
        return script


@dataclass(frozen=True)
class Run:
    # solved, wrong, timeout, unknown or error
    outcome: str
    verdicts: tuple[str, ...]
    seconds: float
    peak_megabytes: float
    output: str


def judge(output: str, expected: tuple[str, ...] | None) -> tuple[str, tuple[str, ...]]:
    verdicts: list[str] = []
    failed = False
    for line in output.splitlines():
        # A verdict after an error answers a script with a command missing.
        if failed := line.startswith("(error"):
            break
        if (word := line.split(" ")[0]) in VERDICTS:
            verdicts.append(word)
    # A check whose stated verdict is `any` may answer what it likes.
    pairs = list(zip(verdicts, expected or [""] * len(verdicts), strict=False))
    if any({got, wanted} == {"sat", "unsat"} for got, wanted in pairs):
        outcome = "wrong"
    elif any(got == "unknown" and wanted != "any" for got, wanted in pairs):
        outcome = "unknown"
    elif len(verdicts) == len(expected) if expected else verdicts and not failed:
        outcome = "solved"
    else:
        outcome = "error"
    return outcome, tuple(verdicts)


def run_once(solver: Solver, problem: Problem, limit: float, flags: tuple[str, ...] = ()) -> Run:
    with (
        tempfile.NamedTemporaryFile("w", suffix=".smt2") as script,
        tempfile.TemporaryFile() as printed,
    ):
        script.write(solver.dialect(problem.script))
        script.flush()
        start = time.perf_counter()
        child = subprocess.Popen(
            [*solver.command, *flags, script.name],
            stdin=subprocess.DEVNULL,
            stdout=printed,
            stderr=printed,
        )
        alarm = threading.Timer(limit, os.kill, (child.pid, signal.SIGKILL))
        alarm.start()
        # The child keeps its id until it is reaped, so the alarm cannot hit another process.
        os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
        seconds = time.perf_counter() - start
        alarm.cancel()
        alarm.join()
        _, child.returncode, usage = os.wait4(child.pid, 0)
        printed.seek(0)
        output = printed.read().decode(errors="replace")
    outcome, verdicts = judge(output, problem.verdicts)
    if seconds >= limit and outcome != "wrong":
        outcome = "timeout"
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(outcome, verdicts, seconds, megabytes, output)


def run_all(solvers: list[Solver], problem: Problem, limit: float, repeats: int) -> list[Run]:
    """The solvers take turns, so that they meet the same load. A quick run is repeated, and the
    median time kept."""
    histories = [[run_once(solver, problem, limit)] for solver in solvers]
    for _ in range(repeats - 1):
        for solver, history in zip(solvers, histories, strict=True):
            if history[0].outcome == "solved" and history[0].seconds < 1:
                history.append(run_once(solver, problem, limit))
    return [
        replace(
            next((run for run in history if run.outcome != "solved"), history[0]),
            seconds=statistics.median(run.seconds for run in history),
            output="",
        )
        for history in histories
    ]


def in_one_process(solver: Solver, problems: list[Problem], limit: float) -> Run:
    """One run of all the scripts, with `reset` between them, so that start-up counts once."""
    scripts = [re.sub(r"\(\s*exit\s*\)", "", solver.dialect(each.script)) for each in problems]
    stated = [each.verdicts for each in problems if each.verdicts is not None]
    verdicts = sum(stated, ()) if len(stated) == len(problems) else None
    joined = Problem("", "", "\n(reset)\n".join(scripts), verdicts)
    return run_once(replace(solver, name=""), joined, limit * len(problems))


def time_split(satchel: Solver, problem: Problem, limit: float) -> tuple[float, float]:
    """Seconds in Satchel's own code and in its engine, as `--stats` reports them."""
    output = run_once(satchel, problem, 2 * limit, ("--stats",)).output

    def reported(key: str) -> float:
        figures = re.findall(rf":{key}\s+([\d.]+)", output)
        if not figures:
            raise RuntimeError(f"--stats gave no :{key} for {problem.family}/{problem.name}")
        return float(figures[-1])

    engine = reported("engine-time")
    return max(reported("total-time") - engine, 0), engine


def round_trips(satchel: Solver, count: int) -> list[float]:
    """The seconds from each small query to its verdict, as a client on a pipe sees them."""
    pipe = subprocess.PIPE
    with subprocess.Popen(satchel.command, stdin=pipe, stdout=pipe, text=True) as child:
        assert child.stdin and child.stdout
        child.stdin.write(ROUNDS_PRELUDE)
        times = []
        for script, verdict in map(small_round, range(count)):
            start = time.perf_counter()
            child.stdin.write(script)
            child.stdin.flush()
            answer = child.stdout.readline().strip()
            times.append(time.perf_counter() - start)
            if answer != verdict:
                raise RuntimeError(f"round {len(times)}: expected {verdict}, got {answer!r}")
    return times
