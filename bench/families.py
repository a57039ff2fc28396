"""The benchmark's problems. Each generator builds a valid claim (unsat) and a broken twin (sat),
so the verdicts are known by construction."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Problem:
    family: str
    name: str
    script: str
    # None when nobody has stated them.
    verdicts: tuple[str, ...] | None


def declare(sort: str, names: Iterable[str]) -> str:
    return "".join(f"(declare-const {name} {sort})\n" for name in names)


def check(*formulas: str) -> str:
    return "".join(f"(assert {formula})\n" for formula in formulas) + "(check-sat)\n"


def nest(operator: str, terms: list[str]) -> str:
    return f"({operator} " * (len(terms) - 1) + terms[0] + "".join(f" {t})" for t in terms[1:])


def quorums(kind: str, count: int, broken: bool) -> str:
    """Quorums that each lack at most f of n have a common member if n > count * f."""
    subset, inter = {"set": ("subset", "inter"), "bag": ("subbag", "inter_min")}[kind]
    names = [f"q{k}" for k in range(count)]
    size = f"({kind}.card nodes)"
    return (
        declare(f"({kind.title()} Int)", ["nodes", *names])
        + declare("Int", ["f"])
        + check(
            *(f"({kind}.{subset} {q} nodes)" for q in names),
            *(f"(<= (- {size} ({kind}.card {q})) f)" for q in names),
            f"(and (> f 0) ({'>=' if broken else '>'} {size} (* {count} f)))",
            f"(= 0 ({kind}.card {nest(f'{kind}.{inter}', names)}))",
        )
    )


def members(count: int, broken: bool) -> str:
    """Increasing members are distinct, so they take up room."""
    names = [f"m{k}" for k in range(count)]
    return (
        declare("(Set Int)", ["s"])
        + declare("Int", names)
        + check(
            *(f"(set.member {name} s)" for name in names),
            f"(< {' '.join(names)})",
            f"(< (set.card s) {count + broken})",
        )
    )


def transfers(count: int, broken: bool) -> str:
    """Moving amounts between accounts keeps their sum; the twin's last move pays twice."""
    script = declare("(Array Int Int)", ["b0"]) + declare("Int", ["supply"])
    for k in range(count):
        credit = f"(* 2 x{k})" if broken and k == count - 1 else f"x{k}"
        script += declare("Int", [f"p{k}", f"q{k}", f"x{k}"])
        script += (
            f"(define-fun b{k + 1} () (Array Int Int)"
            f" (let ((b (store b{k} p{k} (- (select b{k} p{k}) x{k}))))"
            f" (store b q{k} (+ (select b q{k}) {credit}))))\n"
        )
    return script + check("(array.has_sum b0 supply)", f"(not (array.has_sum b{count} supply))")


def swaps(count: int, broken: bool) -> str:
    """Swaps inside a range permute it; the twin's last may reach one cell beyond."""
    script = declare("(Array Int Int)", ["a0"]) + declare("Int", ["n"])
    for k in range(count):
        below = "<=" if broken and k == count - 1 else "<"
        script += declare("Int", [f"p{k}", f"q{k}"])
        script += (
            f"(assert (and (<= 0 p{k}) (< p{k} q{k}) ({below} q{k} n)))\n"
            f"(define-fun a{k + 1} () (Array Int Int)"
            f" (store (store a{k} p{k} (select a{k} q{k})) q{k} (select a{k} p{k})))\n"
        )
    return script + check(f"(distinct (array.bagof a0 0 n) (array.bagof a{count} 0 n))")


def sorted_reads(count: int, broken: bool) -> str:
    """Cells of a sorted array increase only when their indices do."""
    names = [f"i{k}" for k in range(count)]
    return (
        declare("(Array Int Int)", ["a"])
        + declare("Int", names)
        + check(
            "(forall ((p Int) (q Int)) (=> (<= p q) (<= (select a p) (select a q))))",
            f"(< {' '.join(f'(select a {name})' for name in names)})",
            f"(< (- {names[-1]} i0) {count - 1 + broken})",
        )
    )


def big_sets(exponent: int, broken: bool) -> str:
    """Two sets of size 2n within 3n share n."""
    n = 10**exponent
    return declare("(Set Int)", "ab") + check(
        f"(= (set.card a) (set.card b) {2 * n})",
        f"(<= (set.card (set.union a b)) {3 * n})",
        f"(< (set.card (set.inter a b)) {n + broken})",
    )


def big_sums(exponent: int, broken: bool) -> str:
    """n cells from 1 to 9 add up to at most 9n."""
    n = 10**exponent
    return declare("(Array Int Int)", "a") + check(
        f"(forall ((p Int)) (=> (and (<= 0 p) (< p {n})) (<= 1 (select a p) 9)))",
        f"(> (array.sum a 0 {n}) {9 * n - broken})",
    )


def big_words(exponent: int, broken: bool) -> str:
    """Where every mark is followed by a blank, at most half of the cells are marked."""
    n = 10**exponent
    blank = "(re.at (lambda ((p Int)) (not (select marked p))))"
    return declare("(Array Int Bool)", ["marked"]) + check(
        f"(array.in_re 0 {n} (re.* (re.++ (re.opt (re.at marked)) {blank})))",
        f"(> (array.count marked 0 {n}) {n // 2 - broken})",
    )


def small_round(number: int) -> tuple[str, str]:
    """One query of a long dialogue over ROUNDS_PRELUDE, with its verdict."""
    broken = number % 2
    query = check(
        f"(= (set.card a) {number + 2})",
        "(and (set.member x a) (not (set.member x b)) (set.subset b a))",
        f"(> (set.card b) {number + 1 - broken})",
    )
    return f"(push 1)\n{query}(pop 1)\n", "sat" if broken else "unsat"


def ledger_step(now: int, broken: bool) -> str:
    """Pays, mints or does nothing. A broken payment credits a balance that it read too early."""
    held, supply = f"held{now}", f"supply{now}"
    src, dst, amount = f"src{now}", f"dst{now}", f"amount{now}"
    debited = f"(store {held} {src} (- (select {held} {src}) {amount}))"
    cases = [
        (f"(<= 0 {amount} (select {held} {src}))", debited, held if broken else debited, supply),
        (f"(<= 0 {amount})", held, held, f"(+ {supply} {amount})"),
    ]
    moves = [
        f"(and {guard} (= supply{now + 1} {total})"
        f" (= held{now + 1} (store {below} {dst} (+ (select {read} {dst}) {amount}))))"
        for guard, below, read, total in cases
    ]
    return f"(or {' '.join(moves)} (and (= held{now + 1} {held}) (= supply{now + 1} {supply})))"


def steps(count: int, broken: bool) -> str:
    """A ledger keeps its supply through any steps, unless the one in the middle is broken."""
    versions = range(count + 1)
    inputs = [f"{name}{k}" for name in ("supply", "src", "dst", "amount") for k in versions]
    return (
        declare("(Array Int Int)", (f"held{k}" for k in versions))
        + declare("Int", inputs)
        + check(
            "(array.has_sum held0 supply0)",
            *(ledger_step(k, broken and k == count // 2) for k in range(count)),
            f"(not (array.has_sum held{count} supply{count}))",
        )
    )


ROUNDS_PRELUDE = "(set-logic ALL)\n" + declare("(Set Int)", "ab") + declare("Int", "x")
EXPONENTS = [3, 6, 9, 12, 15, 18]
GENERATORS: dict[str, tuple[Callable[[int, bool], str], list[int]]] = {
    "quorum-sets": (lambda count, broken: quorums("set", count, broken), [2, 4, 8, 16, 32]),
    "quorum-bags": (lambda count, broken: quorums("bag", count, broken), [2, 4, 8, 16, 32]),
    "members": (members, [4, 16, 64, 256]),
    "transfers": (transfers, [1, 10, 100, 1000]),
    "swaps": (swaps, [1, 2, 8, 32]),
    "steps": (steps, [4, 16, 64, 256, 1024]),
    "sorted-reads": (sorted_reads, [4, 16, 64]),
    "size-sets": (big_sets, EXPONENTS),
    "size-sums": (big_sums, EXPONENTS),
    "size-words": (big_words, EXPONENTS),
}


def generated(quick: bool) -> list[Problem]:
    problems = []
    for family, (generate, sizes) in GENERATORS.items():
        for size in sizes[:1] if quick else sizes:
            label = f"1e{size}" if sizes is EXPONENTS else str(size)
            for verdict in ("unsat", "sat"):
                script = "(set-logic ALL)\n" + generate(size, verdict == "sat")
                problems.append(Problem(family, f"{label}-{verdict}", script, (verdict,)))
    count = 20 if quick else 1000
    scripts, verdicts = zip(*map(small_round, range(count)), strict=True)
    return [*problems, Problem("rounds", str(count), ROUNDS_PRELUDE + "".join(scripts), verdicts)]


def from_folder(folder: Path) -> list[Problem]:
    """Every script below `folder`, with the verdicts of an `expected.tsv` beside it, or else of
    its `:status` lines. Those lines are removed, since some solvers act on them."""
    status = re.compile(r"\(\s*set-info\s+:status\s+(\w+)\s*\)")
    listed = {
        table.parent / row[0]: tuple(row[1].split())
        for table in folder.rglob("expected.tsv")
        for line in table.read_text().splitlines()
        if len(row := line.split("\t")) > 1
    }
    problems = []
    for path in sorted(folder.rglob("*.smt2")):
        text = path.read_text(errors="replace")
        stated = tuple(status.findall(text))
        is_complete = 0 < len(stated) == text.count("(check-sat") and "unknown" not in stated
        verdicts = listed.get(path, stated if is_complete else None)
        family = path.resolve().parent.name
        problems.append(Problem(family, path.stem, status.sub("", text), verdicts))
    return problems
