"""Makes false programs from true ones, for Silicon and Dafny with the `satchel` on PATH.

Each true claim is stated over several element types, beside code that brings values of other types,
conditional permissions and nested collections. All of those must verify, and no mutant may.
"""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path

from viper.test_viper import FLAGS, silicon

# `«a;b;c»` is `a` in the true claim, and `b` or `c` in a mutant.
CHOICE = re.compile(r"«(.*?)»")


@dataclass(frozen=True)
class Claim:
    """Its premise has a model for each element type `E`, so `false` is a mutant too."""

    parameters: str
    premise: str
    conclusion: str
    body: str = ""

    def mutants(self) -> Iterator[str]:
        yield "false"
        for choice in CHOICE.finditer(self.conclusion):
            for other in choice[1].split(";")[1:]:
                yield true(
                    self.conclusion[: choice.start()] + other + self.conclusion[choice.end() :]
                )


def true(text: str) -> str:
    return CHOICE.sub(lambda choice: choice[1].split(";")[0], text)


VIPER_HEAD = """
field flag: Bool
field count: Int
field items: Set[Int]
predicate Cell(r: Ref, k: Bool) { k ? acc(r.flag) : acc(r.count) }
predicate Maybe(r: Ref, k: Bool) { (k ==> acc(r.flag)) && (!k ==> acc(r.items)) }
function get(r: Ref, k: Bool): Int requires Cell(r, k)
{ unfolding Cell(r, k) in (k ? (r.flag ? 1 : 0) : r.count) }
function size(r: Ref, k: Bool): Int requires Maybe(r, k)
{ unfolding Maybe(r, k) in (!k ? |r.items| : (r.flag ? 1 : 0)) }
function quiet(r: Ref, k: Bool): Bool requires Maybe(r, k)
{ unfolding Maybe(r, k) in (k ==> r.flag || !r.flag) }
"""
VIPER_TYPES = ["Int", "Ref", "Bool", "Set[Int]", "Seq[Bool]"]
VIPER_CLAIMS = [
    Claim("a: Set[E], b: Set[E]", "a subset b", "|a| «<=;<;==» |b|"),
    Claim("a: Set[E], x: E, y: E", "x in a && y in a && x != y", "|a| >= «2;3»"),
    Claim("a: Multiset[E], x: E, y: E", "x != y", "(x in a) + («y;x» in a) <= |a|"),
    Claim("a: Set[Set[E]], b: Set[E], c: Set[E]", "b in a && c in a && |b| < |c|", "|a| > «1;2»"),
    Claim("s: Seq[E], t: Seq[E], u: Seq[E]", "s ++ t == s ++ u", "t == «u;s»"),
    Claim("m: Map[E, Int], a: Set[E]", "a subset domain(m)", "|a| <= |«m;range(m)»|"),
]
THREE = "p: Ref, q: Ref, r: Ref, k: Bool"
VIPER_SURROUNDINGS = [
    Claim(
        THREE,
        "Cell(p, k) && Cell(q, k) && Cell(r, k)",
        "«k;true» ==> get(p, k) == get(q, k) || get(q, k) == get(r, k) || get(p, k) == get(r, k)",
    ),
    Claim(
        THREE,
        "Maybe(p, k) && Maybe(q, k) && Maybe(r, k) && quiet(p, k) && quiet(q, k) && quiet(r, k)",
        "size(p, k) < size(q, k) && size(q, k) < size(r, k) ==> «!k;k»",
    ),
    Claim(
        "rs: Set[Ref], r: Ref, k: Bool",
        "r in rs && (forall o: Ref :: o in rs ==> acc(o.count)) && (k ==> acc(r.flag))"
        " && (forall o: Ref :: {o in rs} o in rs ==> o.count > 0)",
        "r.count > «0;1»",
    ),
]

DAFNY_TYPES = ["int", "bool", "T", "set<int>", "seq<bool>"]
DAFNY_CLAIMS = [
    Claim("a: set<E>, b: set<E>", "a <= b", "|a| «<=;<;==» |b|"),
    Claim("a: set<E>, x: E, y: E", "x in a && y in a && x != y", "|a| >= «2;3»"),
    Claim("a: multiset<E>, b: multiset<E>", "a <= b", "|a| «<=;>=» |b|"),
    Claim("s: seq<E>, x: E, y: E", "x != y", "multiset(s)[x] + multiset(s)[«y;x»] <= |s|"),
    Claim("a: set<set<E>>, b: set<E>, c: set<E>", "b in a && c in a && |b| < |c|", "|a| > «1;2»"),
]
DAFNY_HEAD = """
function Members<A>(s: seq<A>): set<A> { set x: A | x in s }
function Drop<K, V>(m: map<K, V>, x: K): map<K, V> { map k | k in m && k != x :: m[k] }
function Reverse<A>(s: seq<A>): seq<A> { if |s| == 0 then [] else Reverse(s[1..]) + [s[0]] }
"""
# These have a quantifier, a comprehension or a recursion, and are each stated at one type.
DAFNY_LEMMAS = [
    Claim("a: set<T>, b: set<T>", "forall x :: x in a ==> x in b", "|a| «<=;<» |b|"),
    Claim("a: set<int>, n: nat", "forall x :: x in a ==> 0 <= x < n", "|a| «<=;<» n"),
    Claim("a: set<int>", "|a| > 0", "|set x | x in a && x > 0| «<=;<» |a|"),
    Claim("a: set<T>, f: T -> T", "|a| > 0", "|set x | x in a :: f(x)| «<=;==» |a|"),
    Claim("s: seq<T>", "|s| > 0", "|Members(s)| «<=;==» |s|"),
    Claim(
        "s: seq<T>, i: nat",
        "i < |s|",
        "multiset(s[..i] + s[i + 1..]) == multiset(s) - multiset{s[«i;0»]}",
    ),
    Claim("m: map<T, int>, x: T", "x in m", "|Drop(m, x)| == |m| - «1;0»"),
    Claim("m: map<int, T>", "|m| > 0", "|m.Values| «<=;==» |m|"),
    Claim("s: seq<T>, t: seq<T>", "true", "Reverse(s + t) == «Reverse(t);t» + Reverse(s)"),
]
# A trigger of each body matches a boxed value of another type.
DAFNY_SURROUNDINGS = [
    Claim(
        "ns: set<int>",
        "1 in ns",
        "«1;2» in ns",
        "assert forall all: set<seq<int>>, q: seq<int> :: q in all ==> q[0..] == q;",
    ),
    Claim(
        "fs: seq<bool>, ms: multiset<int>",
        "true in fs && 1 in ms",
        "|fs| > «0;1»",
        "assert forall all: seq<seq<int>>, q: seq<int> :: q in all ==> q + [] == q;",
    ),
    Claim(
        "qs: set<seq<int>>, js: iset<int>",
        "[] in qs && 0 in js",
        "«0;1» in js",
        "assert forall all: set<set<int>>, p: set<int> :: p in all ==> p + {} == p;",
    ),
]


def programs(
    claims: list[Claim], types: list[str], around: list[Claim]
) -> Iterator[tuple[Claim, bool]]:
    """Each claim in each surrounding, true and then mutated."""
    for (claim, other), element in zip(((c, o) for c in claims for o in around), cycle(types)):
        parameters = re.sub(r"\bE\b", element, f"{claim.parameters}, {other.parameters}")
        premise = f"({claim.premise}) && {other.premise}"
        conclusion = f"({claim.conclusion}) && ({other.conclusion})"
        both = Claim(parameters, premise, conclusion)
        yield Claim(parameters, premise, true(conclusion), other.body), True
        for mutant in both.mutants():
            yield Claim(parameters, premise, mutant, other.body), False


class Mutants(unittest.TestCase):
    def check(
        self, lines: list[tuple[str, bool]], name: str, command: list[str], blame: str
    ) -> None:
        """One method is on each line, and `blame` finds the numbers of the lines that fail."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "z3").symlink_to(shutil.which("satchel") or "satchel")
            Path(folder, name).write_text("\n".join(line for line, _ in lines))
            # Z3's matching need not end on a false claim about a recursive function.
            flags = " ".join(FLAGS) if name.endswith(".vpr") else "--prelude dafny rlimit=2500000"
            report = subprocess.run(
                [word.replace("Z3", f"{folder}/z3") for word in [*command, name]],
                cwd=folder,
                env={**os.environ, "SATCHEL_FLAGS": flags},
                stdout=subprocess.PIPE,
                text=True,
            ).stdout
        failed = {int(number) for number in re.findall(blame, report)}
        wrong = [line for at, (line, holds) in enumerate(lines, 1) if holds == (at in failed)]
        self.assertEqual(wrong, [], report[-2000:])

    def test_viper(self) -> None:
        lines = [(line, True) for line in VIPER_HEAD.splitlines()]
        for at, (each, holds) in enumerate(programs(VIPER_CLAIMS, VIPER_TYPES, VIPER_SURROUNDINGS)):
            head = f"method m{at}({each.parameters}) requires {each.premise}"
            lines.append((f"{head} {{ assert {each.conclusion} }}", holds))
        java = ["java", "-Xss64m", "-XX:TieredStopAtLevel=1", "-cp", str(silicon())]
        options = ["--numberOfParallelVerifiers", "1", "--z3Exe", "Z3"]
        self.check(lines, "m.vpr", [*java, "viper.silicon.SiliconRunner", *options], r"\.vpr@(\d+)")

    def test_dafny(self) -> None:
        lines = [(line, True) for line in DAFNY_HEAD.splitlines()]
        claims = list(programs(DAFNY_CLAIMS, DAFNY_TYPES, DAFNY_SURROUNDINGS))
        for lemma in DAFNY_LEMMAS:
            claims.append((replace(lemma, conclusion=true(lemma.conclusion)), True))
            claims += [(replace(lemma, conclusion=mutant), False) for mutant in lemma.mutants()]
        for at, (each, holds) in enumerate(claims):
            head = f"lemma L{at}<T>({each.parameters}) requires {each.premise}"
            lines.append((f"{head} ensures {each.conclusion} {{ {each.body} }}", holds))
        self.check(
            lines,
            "m.dfy",
            ["dafny", "/z3exe:Z3", "/compile:0"],
            r"m\.dfy\((\d+),\d+\): (?:Error|Verif)",
        )


if __name__ == "__main__":
    unittest.main()
