"""Shows how processor time and peak memory grow with the size of a script.

Each shape is written at several sizes and read without being solved; with `--solve`, a
`check-sat` follows. Usage: linearity.py [--solve] SATCHEL [MEGABYTES ...]
"""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from itertools import count

Shape = Callable[[], Iterator[tuple[str, str]]]
PRELUDE = "(declare-const x0 Int)(declare-fun g (Int Int) Int)(define-fun f0 ((n Int)) Int n)\n"


# A shape yields pairs: more text, and what ends the script if it stops there.
def commands() -> Iterator[tuple[str, str]]:
    for n in count(1):
        yield f"(declare-const x{n} Int)\n(assert (<= (+ x{n - 1} {n % 7}) x{n}))\n", ""


def one_assertion() -> Iterator[tuple[str, str]]:
    yield "(assert (and", "))"
    for n in count():
        yield f"\n  (<= (g x0 {n}) (+ x0 {n}))", "))"


def nested_lets() -> Iterator[tuple[str, str]]:
    yield "(assert (let ((shared_subterm_0 x0))", ""
    for n in count(1):
        before, name = f"shared_subterm_{n - 1}", f"shared_subterm_{n}"
        yield f"\n(let (({name} (g (g {before} {before}) {before})))", f"(< {name} 0)"


def definitions() -> Iterator[tuple[str, str]]:
    for n in count(1):
        call = f"(f{n - 1} (+ n 1))"
        yield (
            f"(define-fun f{n} ((n Int)) Int (g {call} (g {call} (g {call} {call}))))\n",
            (f"(assert (< (f{n} x0) 0))"),
        )


SHAPES: dict[str, Shape] = {
    "many commands": commands,
    "one assertion": one_assertion,
    "nested `let`": nested_lets,
    "chained `define-fun`": definitions,
}


def measure(satchel: str, shape: Shape, megabytes: float, solve: bool) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as script:
        size, unclosed = script.write(PRELUDE), 0
        for text, ending in shape():
            size += script.write(text)
            unclosed += text.count("(") - text.count(")")
            if size >= megabytes * 1e6:
                script.write(ending + ")" * (unclosed + ending.count("(") - ending.count(")")))
                break
        script.write("(check-sat)" if solve else "")
        script.flush()
        with subprocess.Popen([satchel, script.name], stdout=subprocess.PIPE, text=True) as child:
            assert child.stdout
            output = child.stdout.read().strip()
            usage = os.wait4(child.pid, 0)[2]
    seconds = usage.ru_utime + usage.ru_stime
    return f"{seconds:.2f} s, {usage.ru_maxrss / 1024:.0f} MB {output}".strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solve", action="store_true")
    parser.add_argument("satchel")
    parser.add_argument("megabytes", type=float, nargs="*", default=[1, 10, 100])
    arguments = parser.parse_args()
    print("| Script |", " | ".join(f"{size:g} MB" for size in arguments.megabytes), "|")
    print("|---" * (1 + len(arguments.megabytes)) + "|")
    for name, shape in SHAPES.items():
        cells = [measure(arguments.satchel, shape, n, arguments.solve) for n in arguments.megabytes]
        print("|", name, "|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
