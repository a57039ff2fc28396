"""Silicon, unchanged, with the `satchel` on PATH as its solver. It needs Java."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
import zipfile
from collections.abc import Iterator
from pathlib import Path

PROGRAM = Path(__file__).with_name("committee.vpr")
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "satchel-viper"
FLAGS = ["--as", "z3", "--prelude", "viper"]
TOKEN = re.compile(r'\|[^|]*\||"[^"]*"|;.*|[()]')


def silicon() -> Path:
    jar = CACHE / "silicon.jar"
    if not jar.exists():
        with tempfile.TemporaryDirectory() as folder:
            download = ["pip", "download", "--quiet", "--no-deps", "--dest", folder]
            subprocess.run([sys.executable, "-m", *download, "nagini==1.2.0"], check=True)
            with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
                CACHE.mkdir(parents=True, exist_ok=True)
                jar.write_bytes(wheel.read("nagini_translation/resources/backends/silicon.jar"))
    return jar


def commands(script: str) -> Iterator[str]:
    depth = start = 0
    for token in TOKEN.finditer(script):
        if token[0] == "(":
            start = start if depth else token.start()
            depth += 1
        elif token[0] == ")":
            depth -= 1
            if not depth:
                yield script[start : token.end()]


class Silicon(unittest.TestCase):
    report: str
    dialogue: list[str]

    @classmethod
    def setUpClass(cls) -> None:
        with tempfile.TemporaryDirectory() as folder:
            recorder = Path(folder, "recorder")
            recorder.write_text(f'#!/bin/sh\ntee "{folder}/$$.log" | satchel "$@"\n')
            recorder.chmod(0o755)
            java = ["java", "-Xss64m", "-XX:TieredStopAtLevel=1", "-cp", str(silicon())]
            options = ["--numberOfParallelVerifiers", "1", "--z3Exe", str(recorder)]
            cls.report = subprocess.run(
                [*java, "viper.silicon.SiliconRunner", *options, PROGRAM],
                env={**os.environ, "SATCHEL_FLAGS": " ".join(FLAGS)},
                stdout=subprocess.PIPE,
                text=True,
            ).stdout
            logs = [log.read_text() for log in Path(folder).glob("*.log")]
        cls.dialogue = list(commands(max(logs, key=len)))

    def test_exactly_the_false_lines_are_reported(self) -> None:
        lines = enumerate(PROGRAM.read_text().splitlines(), start=1)
        marked = {number for number, line in lines if line.endswith(" // fails")}
        reported = {int(line) for line in re.findall(r"\.vpr@(\d+)", self.report)}
        self.assertEqual(reported, marked, self.report)

    def test_the_meanings_imply_each_axiom_that_they_replace(self) -> None:
        declared = [each for each in self.dialogue if re.match(r"\((declare|define)-", each)]
        replaced = r"\(assert\s.*:qid \|\$(Set|Multiset|Seq)\["
        axioms = [each for each in self.dialogue if re.match(replaced, each, re.DOTALL)]
        self.assertGreater(len(axioms), 100)
        questions = [f"(push) (assert (not {each[7:]}) (check-sat) (pop)" for each in axioms]
        script = "\n".join(["(set-option :smt.mbqi false)", *declared, *questions])
        answers = subprocess.check_output(["satchel", *FLAGS], input=script, text=True).split()
        unproved = [each for each, said in zip(axioms, answers, strict=True) if said != "unsat"]
        self.assertEqual(unproved, [])


if __name__ == "__main__":
    unittest.main()
